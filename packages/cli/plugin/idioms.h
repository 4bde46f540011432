// The meaning of the few opcodes that stand in for others, which LLVM's tables do not give. The targets' descriptions
// say the same in their own way, and the verifier holds one against the other.
#ifndef SPILLWAY_IDIOMS_H
#define SPILLWAY_IDIOMS_H

#include "llvm/CodeGen/MachineInstr.h"

namespace spillway {

/// The 32-bit number that the instruction puts in a register, where there are several ways to do that.
std::optional<uint32_t> numberMadeBy(const llvm::MachineInstr &MI);

/// How many instructions, from this one on, exchange its first operand with its last explicit register; or zero.
unsigned swapLength(const llvm::MachineInstr &MI);

/// Whether the instruction looks at no more bytes of its inputs than its result has.
bool truncates(const llvm::MachineInstr &MI);

/// An addition, a left shift or an address computation.
struct Sum {
  /// Operands, and how many times each counts.
  llvm::SmallVector<std::pair<unsigned, int64_t>, 2> Addends;
  int64_t Offset = 0;
};

std::optional<Sum> sumOf(const llvm::MachineInstr &MI);

} // namespace spillway

#endif
