#ifndef SPILLWAY_DEBUG_INFO_H
#define SPILLWAY_DEBUG_INFO_H

#include "llvm/CodeGen/MachineFunction.h"

namespace spillway {

/// GlobalISel leaves variables bound to values that it has deleted, whose registers never got a class.
void forgetUnselectedValues(llvm::MachineFunction &MF);

/// Puts debug information that refers to instructions in a form that stays true wherever values are spilled.
void prepareInstructionReferences(llvm::MachineFunction &MF);

/// Visits each register operand that debug information gives as a source variable, or as a piece of one.
void forEachVariable(llvm::MachineFunction &MF,
                     llvm::function_ref<void(const llvm::DILocalVariable &, const llvm::MachineOperand &)> Visit);

} // namespace spillway

#endif
