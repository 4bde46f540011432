// Carries out Spillway's commands. packages/llvm-mir/src/binary/commands.ts writes them, and says what each means.
#ifndef SPILLWAY_REPLY_H
#define SPILLWAY_REPLY_H

#include "request.h"

namespace spillway {

/// How LLVM's hooks made an instruction from one that was sent. The instructions named may be gone.
struct Derivation {
  const llvm::MachineInstr *Source;
  std::optional<std::pair<unsigned, unsigned>> Commuted = std::nullopt;
  std::optional<MemoryForm> Folded = std::nullopt;
  /// The one whose memory a folded operand reads, if that is no slot.
  const llvm::MachineInstr *Load = nullptr;
  /// The one that it duplicates, if the hook made it look different, as with a label of its own on Arm.
  const llvm::MachineInstr *Repeated = nullptr;
};

using Derivations = llvm::DenseMap<const llvm::MachineInstr *, Derivation>;

Derivations applyReply(llvm::MachineFunction &MF, llvm::ArrayRef<Position> Positions, Folder &Folds, WordReader &In);

} // namespace spillway

#endif
