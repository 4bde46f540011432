#ifndef SPILLWAY_DEBUG_INFO_H
#define SPILLWAY_DEBUG_INFO_H

#include "llvm/CodeGen/MachineFunction.h"

namespace spillway {

/// Puts debug information that refers to instructions in a form that stays true wherever values are spilled.
void prepareInstructionReferences(llvm::MachineFunction &MF);

} // namespace spillway

#endif
