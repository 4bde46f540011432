// The function as it was sent, run on symbolic bytes block by block before the reply changes it.
#ifndef SPILLWAY_SENT_H
#define SPILLWAY_SENT_H

#include "contents.h"
#include "idioms.h"
#include "llvm/CodeGen/MachineJumpTableInfo.h"

namespace spillway {

/// How a constant is made, short of its inputs in registers.
struct Making {
  llvm::hash_code Look;
  std::optional<uint32_t> Number;

  static Making of(const llvm::MachineInstr &MI);
  /// `Inputs` are the constant bytes of its registers.
  Term byte(llvm::ArrayRef<Term> Inputs, unsigned Byte) const;
};

struct SentOperand {
  llvm::MachineOperand Operand;
  /// What a use reads, or what a definition writes. Empty for an operand whose bytes are not followed.
  Terms Bytes;
  int TiedTo = -1;
};

/// Any instruction but a copy, which only passes terms on.
struct SentInstruction {
  const llvm::MachineBasicBlock *Block;
  llvm::StringRef Name;
  llvm::SmallVector<SentOperand, 3> Operands;
  /// Set if its results depend on its operands alone, so that it may be dropped or repeated.
  std::optional<Making> Pure;
  std::optional<Sum> Adds;
  /// Set if another instruction may read the memory in place of its result.
  const llvm::MachineMemOperand *Home = nullptr;
};

struct SentBlock {
  llvm::SmallVector<const llvm::MachineBasicBlock *, 2> Predecessors, Successors;
  const llvm::MachineBasicBlock *Next = nullptr;
  /// The registers' cells that hold something on entry.
  CellList LiveIns;
  /// The call that can leave for a handler, or the `asm goto`.
  std::optional<unsigned> EarlyExit;
  Contents AtEntry, AtEarlyExit, AtEnd;
  llvm::SmallVector<const llvm::MachineBasicBlock *, 0> EarlySuccessors;

  const Contents &leavingFor(const llvm::MachineBasicBlock *To) const {
    return llvm::is_contained(EarlySuccessors, To) ? AtEarlyExit : AtEnd;
  }
};

/// Whether the operand is a register whose content is followed. Reserved ones need only stay as they are.
bool isFollowed(const llvm::MachineOperand &MO, const llvm::MachineRegisterInfo &MRI);

/// The source of a copy between followed registers.
const llvm::MachineOperand *copiedBy(const llvm::MachineInstr &MI);

class SentFunction {
public:
  explicit SentFunction(llvm::MachineFunction &MF);

  /// The term as one that holds in any block, if it is a constant.
  std::optional<Term> asConstant(Term Byte, unsigned Depth = 0) const;

  Cells Layout;
  std::vector<SentInstruction> Instructions;
  llvm::DenseMap<const llvm::MachineInstr *, unsigned> Numbers;
  /// Those that the entry leads to.
  std::map<const llvm::MachineBasicBlock *, SentBlock> Blocks;
  std::vector<llvm::MachineJumpTableEntry> JumpTables;
  /// Stack objects from here on are spill slots.
  int FirstSlot;

private:
  void runBlock(llvm::MachineBasicBlock &MBB);
  void runCopy(const llvm::MachineInstr &MI, const llvm::MachineOperand &Source, Contents &Now);
  void runInstruction(const llvm::MachineInstr &MI, Contents &Now);
  std::optional<Term> constantOnEntry(const llvm::MachineBasicBlock *MBB, Term Given, unsigned Depth) const;

  const llvm::MachineRegisterInfo &MRI;
};

} // namespace spillway

#endif
