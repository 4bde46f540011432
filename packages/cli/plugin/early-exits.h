// A call that can throw to a handler, or an `asm goto`, leaves its block before the end.
#ifndef SPILLWAY_EARLY_EXITS_H
#define SPILLWAY_EARLY_EXITS_H

#include "llvm/CodeGen/MachineBasicBlock.h"

namespace spillway {

llvm::MachineInstr *findEarlyExit(llvm::MachineBasicBlock &MBB);

bool leadsTo(const llvm::MachineInstr &Exit, const llvm::MachineBasicBlock &Successor);

/// Later passes move code across an `asm goto` as if it went on, so what follows one gets a block of its own.
void endBlockAtAsmGoto(llvm::MachineBasicBlock &MBB);

/// A call cannot end its block, since a label must follow it there. But LLVM takes every edge to leave from the block's
/// end. So a register that the exit hands on, and that the rest of the block uses again, would seem to hold a dead
/// value, whose definition a later pass deletes. This makes the exit read it.
void keepAliveToEarlyExit(llvm::MachineBasicBlock &MBB);

} // namespace spillway

#endif
