// Carries out Spillway's commands. packages/llvm-mir/src/binary/commands.ts writes them, and says what each means.
#ifndef SPILLWAY_REPLY_H
#define SPILLWAY_REPLY_H

#include "request.h"

namespace spillway {

void applyReply(llvm::MachineFunction &MF, llvm::ArrayRef<Position> Positions, Folder &Folds, WordReader &In);

} // namespace spillway

#endif
