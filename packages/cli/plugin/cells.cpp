#include "cells.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/MC/MCInst.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Target/TargetMachine.h"

using namespace llvm;

namespace spillway {
namespace {

constexpr unsigned ByteBits = 12, HolderShift = 32;

size_t bytesIn(const TargetRegisterInfo &TRI, const TargetRegisterClass &Class) {
  return divideCeil(TRI.getRegSizeInBits(Class).getKnownMinValue(), 8);
}

} // namespace

Cell slotCell(int Slot, unsigned Byte) { return (Cell(Slot) + 1) << HolderShift | Byte; }
bool isPhysicalCell(Cell Byte) { return Byte >> HolderShift == 0; }
MCRegister registerOfCell(Cell Byte) { return Lo_32(Byte) >> ByteBits; }

Cells::Cells(const MachineFunction &MF)
    : MRI(MF.getRegInfo()), TRI(*MRI.getTargetRegisterInfo()),
      Analysis(MF.getTarget().getTarget().createMCInstrAnalysis(MF.getSubtarget().getInstrInfo())) {}

const CellList &Cells::of(MCRegister Reg) {
  auto [Entry, IsNew] = Own.try_emplace(Reg.id());
  CellList &Bytes = Entry->second;
  if (!IsNew)
    return Bytes;
  // The offsets of a tuple's members are not in the tables, but their order is.
  for (MCRegister Sub : TRI.subregs(Reg))
    if (!TRI.isArtificial(Sub) && !is_contained(Bytes, of(Sub).front()))
      Bytes.append(of(Sub));
  size_t Size = 1;
  for (const TargetRegisterClass *Class : TRI.regclasses())
    if (Class->contains(Reg))
      Size = std::max(Size, bytesIn(TRI, *Class));
  while (Bytes.size() < Size)
    Bytes.push_back(Cell(Reg.id()) << ByteBits | Bytes.size());
  return Bytes;
}

const CellList &Cells::above(MCRegister Reg) {
  auto [Entry, IsNew] = Higher.try_emplace(Reg.id());
  for (MCRegister Top = Reg; std::exchange(IsNew, false);)
    for (MCRegister Super : TRI.superregs(Top)) {
      ArrayRef<Cell> Added = ArrayRef(of(Super)).drop_front(std::min(of(Top).size(), of(Super).size()));
      if (Added.empty() || of(Super).front() != of(Top).front() || registerOfCell(Added.front()) != Super)
        continue;
      append_range(Entry->second, Added);
      Top = Super;
      IsNew = true;
      break;
    }
  return Entry->second;
}

MCRegister Cells::physicalFor(const MachineOperand &MO) const {
  MCRegister Whole = MO.getReg().isVirtual() ? MRI.getRegClass(MO.getReg())->getRegister(0) : MO.getReg().asMCReg();
  return MO.getSubReg() ? TRI.getSubReg(Whole, MO.getSubReg()) : Whole;
}

Place Cells::placeOf(const MachineOperand &MO, size_t MostBytes) {
  Register Reg = MO.getReg();
  MCRegister Named = physicalFor(MO);
  if (Reg.isVirtual())
    MostBytes = std::min(MostBytes, bytesIn(TRI, *MRI.getRegClass(Reg)));
  ArrayRef<Cell> All = of(Named);
  Place Found{CellList(All.take_front(MostBytes)), {}, {}};
  if (MO.isDef())
    append_range(Found.Spoiled, All.drop_front(Found.Bytes.size()));
  Found.Above = above(Named);
  if (Reg.isPhysical())
    return Found;
  if (MO.isDef() && (!MO.getSubReg() || MO.isUndef())) {
    MCRegister Whole = MRI.getRegClass(Reg)->getRegister(0);
    Found.Spoiled = of(Whole);
    Found.Spoiled.append(above(Whole));
  }
  for (Cell &Byte : concat<Cell>(Found.Bytes, Found.Spoiled, Found.Above))
    Byte |= Cell(Reg.id()) << HolderShift;
  return Found;
}

bool Cells::clearsAbove(const MachineOperand &Definition) const {
  const MCInstrDesc &Desc = Definition.getParent()->getDesc();
  size_t Index = Definition.getOperandNo();
  if (Definition.isImplicit())
    Index = Desc.getNumDefs() + (find(Desc.implicit_defs(), Definition.getReg()) - Desc.implicit_defs().begin());
  size_t Count = Desc.getNumDefs() + (Definition.isImplicit() ? Desc.implicit_defs().size() : 0);
  if (!Analysis || Index >= Count)
    return false;
  MCInst Written;
  Written.setOpcode(Desc.getOpcode());
  for (unsigned Each = 0; Each < Desc.getNumDefs(); ++Each)
    Written.addOperand(MCOperand::createReg(physicalFor(Definition)));
  APInt Cleared(Desc.getNumDefs() + Desc.implicit_defs().size(), 0);
  return Analysis->clearsSuperRegisters(TRI, Written, Cleared) && Cleared[Index];
}

} // namespace spillway
