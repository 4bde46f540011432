// Tells Spillway what LLVM knows of a function. packages/llvm-mir/src/binary/request.ts reads it.
#ifndef SPILLWAY_REQUEST_H
#define SPILLWAY_REQUEST_H

#include "forms.h"
#include "words.h"

namespace spillway {

/// What the reply refers to by number: for each block, the instructions that were sent, and then its end.
struct Position {
  llvm::MachineBasicBlock *Block;
  llvm::MachineBasicBlock::iterator Instruction;
};

/// The triple and the registers, which are the same for every function of a module.
WordWriter describeRegisters(const llvm::MachineFunction &MF);

std::vector<Position> describeFunction(llvm::MachineFunction &MF, Folder &Folds, KnownForms &Known, WordWriter &Out);

} // namespace spillway

#endif
