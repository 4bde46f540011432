// What LLVM's own allocator and rewriter do besides allocating.
#ifndef SPILLWAY_CHORES_H
#define SPILLWAY_CHORES_H

#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/CodeGen/VirtRegMap.h"

namespace spillway {

/// `Earlier` has the choices of an allocator that ran before this one, if any did.
void prepareFunction(llvm::MachineFunction &MF, const llvm::VirtRegMap *Earlier);

/// Lets the passes that follow run to their end after an error.
void assignAnyRegisters(llvm::MachineFunction &MF);

void finishFunction(llvm::MachineFunction &MF);

} // namespace spillway

#endif
