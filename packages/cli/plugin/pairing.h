// Which operand of an emitted instruction stands for which of the one that was sent.
#ifndef SPILLWAY_PAIRING_H
#define SPILLWAY_PAIRING_H

#include "reply.h"
#include "sent.h"

namespace spillway {

/// Later faults mostly follow from the first, so only its cause is kept.
class FirstFault {
public:
  void unless(bool Holds, const llvm::Twine &Otherwise) {
    if (!Holds && Cause.empty())
      Cause = Otherwise.str();
  }

  explicit operator bool() const { return !Cause.empty(); }
  const std::string &cause() const { return Cause; }

private:
  std::string Cause;
};

/// An operand that was sent, and the one that has its place; null if that is memory.
struct Pairing {
  const SentOperand *Sent;
  const llvm::MachineOperand *Emitted;
};

using Pairings = llvm::SmallVector<Pairing, 6>;

/// Finds a fault if an operand was lost or added, or breaks its constraint.
Pairings pairOperands(const llvm::MachineInstr &MI, const SentInstruction &Was, const Derivation &How,
                      FirstFault &Fault);

} // namespace spillway

#endif
