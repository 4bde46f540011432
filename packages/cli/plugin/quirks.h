// What LLVM's back ends need of an allocator and do not state, since greedy happens to provide it.
#ifndef SPILLWAY_QUIRKS_H
#define SPILLWAY_QUIRKS_H

#include "llvm/CodeGen/MachineFunction.h"

namespace spillway {

/// Thumb may load the stack's guard by an instruction that encodes three bits of its register. Null for other operands.
const llvm::TargetRegisterClass *hiddenClassOf(const llvm::MachineOperand &MO);

/// Execute-only code for Thumb-1 keeps the flags in `r12` while it loads the stack's guard.
void declareHiddenClobbers(llvm::MachineFunction &MF);

/// Some of Arm's pseudo-instructions admit high registers, and then become instructions that do not. This keeps copy
/// propagation from moving them there.
void pinNarrowPseudos(llvm::MachineFunction &MF);

/// In a large frame on RISC-V, each stack operand of inline assembly needs a register for its address, and LLVM can
/// free only one. This frees the others, by saving them around the statement. Liveness must be up to date.
void freeAddressRegisters(llvm::MachineFunction &MF);

/// The pass that balances Cortex-A57's float pipes renames a product from its definition to its killing use. It does
/// not ask whether that use is fixed, as a return's is, or whether a wider register was written between them.
bool isRenamedBlindly(const llvm::TargetSubtargetInfo &Subtarget, llvm::Register Reg);

} // namespace spillway

#endif
