// Registers and spill slots as bytes, from LLVM's own tables. Two registers overlap just where they share a cell.
#ifndef SPILLWAY_CELLS_H
#define SPILLWAY_CELLS_H

#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/MC/MCInstrAnalysis.h"
#include <map>

namespace spillway {

/// One byte. That of a register is named by the smallest register that has it, and a virtual register borrows the
/// names of the first member of its class.
using Cell = uint64_t;
using CellList = llvm::SmallVector<Cell, 16>;

Cell slotCell(int Slot, unsigned Byte);
bool isPhysicalCell(Cell Byte);
llvm::MCRegister registerOfCell(Cell Byte);

/// The cells that an operand names, lowest first, and those that a write to it changes besides.
struct Place {
  CellList Bytes;
  /// Left with nothing of use: the rest of a vector register under a scalar, or of a virtual register that is `undef`.
  CellList Spoiled;
  /// Those of the wider registers that end above it, as `rax` does above `eax`.
  CellList Above;
};

class Cells {
public:
  explicit Cells(const llvm::MachineFunction &MF);

  const CellList &of(llvm::MCRegister Reg);
  Place placeOf(const llvm::MachineOperand &MO, size_t MostBytes = SIZE_MAX);

  /// Whether the processor fills the register above this definition with zeros.
  bool clearsAbove(const llvm::MachineOperand &Definition) const;

private:
  llvm::MCRegister physicalFor(const llvm::MachineOperand &MO) const;
  const CellList &above(llvm::MCRegister Reg);

  const llvm::MachineRegisterInfo &MRI;
  const llvm::TargetRegisterInfo &TRI;
  std::unique_ptr<llvm::MCInstrAnalysis> Analysis;
  std::map<unsigned, CellList> Own, Higher;
};

} // namespace spillway

#endif
