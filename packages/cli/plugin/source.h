// Speaks of a function in its source's terms. packages/llvm-mir/src/binary/source.ts is the other side.
#ifndef SPILLWAY_SOURCE_H
#define SPILLWAY_SOURCE_H

#include "request.h"

namespace spillway {

/// Whether -Rpass-missed or a file of remarks asks for those of the register allocator.
bool wantsRemarks(const llvm::MachineFunction &MF);

/// The lines, variables and constant operands of what `describeFunction` sent.
void describeSource(llvm::MachineFunction &MF, llvm::ArrayRef<Position> Positions, WordWriter &Out);

/// Must come before the reply's commands, which change what the positions mean.
void emitRemarks(llvm::MachineFunction &MF, llvm::ArrayRef<Position> Positions, WordReader &In);

} // namespace spillway

#endif
