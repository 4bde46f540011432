// The function after the reply, run on the same symbolic bytes as the one that was sent.
#ifndef SPILLWAY_EMITTED_H
#define SPILLWAY_EMITTED_H

#include "reply.h"
#include "sent.h"

namespace spillway {

/// What an instruction read when it was sent, and what it reads now. They must be equal.
struct Claim {
  const llvm::MachineBasicBlock *Block;
  Term Wanted, Found;
  const llvm::MachineInstr *Reader;
  uint16_t Operand, Byte;
};

struct EmittedBlock {
  Contents AtEarlyExit, AtEnd;
};

/// Names the instruction, and its block.
llvm::Error faultAt(const llvm::MachineInstr &MI, const llvm::Twine &Cause);

/// Runs one block, and adds its claims. Fails if it does more or less than was sent, or breaks an operand's constraint.
llvm::Expected<EmittedBlock> runEmitted(const llvm::MachineBasicBlock &MBB, SentFunction &Sent,
                                        const Derivations &Derived, std::vector<Claim> &Claims,
                                        llvm::BitVector &IsEmitted);

} // namespace spillway

#endif
