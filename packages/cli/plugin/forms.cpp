#include "forms.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/Function.h"

using namespace llvm;

namespace spillway {
namespace {

/// Only accesses of this size or more can need alignment.
constexpr unsigned VectorSize = 16;

bool isVirtual(const MachineOperand &MO) { return MO.isReg() && MO.getReg().isVirtual(); }

/// Two untied reads of the same bytes, which always share a location.
bool areTwins(const MachineOperand &A, const MachineOperand &B) {
  return isVirtual(A) && B.isReg() && A.getReg() == B.getReg() && A.getSubReg() == B.getSubReg() && A.isUse() &&
         B.isUse() && !A.isTied() && !B.isTied();
}

hash_code shapeOf(const MachineInstr &MI) {
  const MachineFunction &MF = *MI.getMF();
  hash_code Shape = hash_combine(&MF.getSubtarget(), MF.getFunction().hasOptSize(), MF.getFunction().hasMinSize(),
                                 MI.getOpcode(), MI.getCFIType(), MI.getNumMemOperands());
  for (const MachineOperand &MO : MI.operands()) {
    int64_t Detail = MO.isImm() ? MO.getImm() : MO.isReg() ? MO.getReg().id() : MO.getTargetFlags();
    if (isVirtual(MO)) {
      const auto *Twin = find_if(MI.operands(), [&](const MachineOperand &Other) { return areTwins(MO, Other); });
      Detail = ~((Twin - MI.operands_begin()) * 2 + (MO.isUse() && MO.isUndef()));
    }
    Shape = hash_combine(Shape, MO.getType(), Detail);
  }
  return Shape;
}

MachineInstr &insertCopyOf(MachineInstr &MI) {
  return *MI.getParent()->insert(MI.getIterator(), MI.getMF()->CloneMachineInstr(&MI));
}

} // namespace

Folder::~Folder() {
  for (auto [Key, Index] : StandIns)
    MF.getFrameInfo().RemoveStackObject(Index);
}

int Folder::standIn(unsigned Size, unsigned Alignment) {
  auto [Entry, IsNew] = StandIns.try_emplace({Size, Alignment});
  if (IsNew)
    Entry->second = MF.getFrameInfo().CreateStackObject(Size, Align(Alignment), true, nullptr, TargetStackID::NoAlloc);
  return Entry->second;
}

MachineInstr *Folder::fold(MachineInstr &MI, const MemoryForm &Form, unsigned &Address) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  MachineOperand &Folded = MI.getOperand(Form.Position);
  SmallVector<unsigned, 2> Positions;
  for (const MachineOperand &MO : MI.operands())
    if (&MO == &Folded || areTwins(Folded, MO))
      Positions.push_back(MO.getOperandNo());

  // The hook looks at registers' definitions and at which are equal. Fresh ones leave it only the shape to go by.
  SmallDenseMap<Register, Register> Fresh, Original;
  Register InMemory = MRI.createVirtualRegister(TII.getRegClass(MI.getDesc(), Form.Position));
  int Partner = Folded.isTied() ? static_cast<int>(MI.findTiedOperandIdx(Form.Position)) : None;
  for (MachineOperand &MO : MI.explicit_operands()) {
    if (!MO.isReg() || !MO.getReg() || (MO.getReg().isPhysical() && !MO.isRenamable()))
      continue;
    Register Old = MO.getReg();
    int Position = MO.getOperandNo();
    bool IsFolded = is_contained(Positions, Position) || Position == Partner;
    if (!IsFolded && !Fresh.contains(Old)) {
      Fresh[Old] = MRI.createVirtualRegister(
          Old.isVirtual() ? MRI.getRegClass(Old) : MRI.getTargetRegisterInfo()->getMinimalPhysRegClass(Old));
      Original[Fresh[Old]] = Old;
    }
    MO.setReg(IsFolded ? InMemory : Fresh[Old]);
    MO.setSubReg(0);
    if (MO.isDef())
      MO.setIsUndef(false);
  }

  int StandIn = standIn(Form.Size, Form.Alignment);
  MachineInstr *Result = TII.foldMemoryOperand(MI, Positions, StandIn);
  if (!Result)
    return nullptr;
  for (MachineOperand &MO : Result->operands()) {
    if (MO.isFI() && MO.getIndex() == StandIn)
      Address = MO.getOperandNo();
    if (!isVirtual(MO) || !Original.contains(MO.getReg()))
      continue;
    MO.setReg(Original[MO.getReg()]);
    if (MO.getReg().isPhysical())
      MO.setIsRenamable();
  }
  return Result;
}

SmallVector<MemoryForm, 2> Folder::tryFolding(MachineInstr &MI) {
  const TargetSubtargetInfo &Subtarget = MF.getSubtarget();
  SmallVector<MemoryForm, 2> Found;
  // The hook moves a call's own records to the new instruction, and a copy has none to lose.
  auto Folds = [&](const MemoryForm &Form) {
    MachineInstr &Copy = insertCopyOf(MI);
    unsigned Address = 0;
    MachineInstr *Result = fold(Copy, Form, Address);
    if (Result)
      Result->eraseFromParent();
    Copy.eraseFromParent();
    return Result != nullptr;
  };
  for (const MachineOperand &MO : MI.explicit_operands()) {
    unsigned Position = MO.getOperandNo();
    if (!isVirtual(MO) || Position >= MI.getDesc().getNumOperands() || (MO.isUse() && (MO.isTied() || MO.isUndef())))
      continue;
    const TargetRegisterClass *Class = Subtarget.getInstrInfo()->getRegClass(MI.getDesc(), Position);
    if (!Class)
      continue;
    unsigned Size = Subtarget.getRegisterInfo()->getSpillSize(*Class);
    if (Folds({Position, Size, 1}))
      Found.push_back({Position, Size, 1});
    else if (Size >= VectorSize && isPowerOf2_32(Size) &&
             Align(Size) <= Subtarget.getFrameLowering()->getStackAlign() && Folds({Position, Size, Size}))
      Found.push_back({Position, Size, Size});
  }
  return Found;
}

/// Commuting may change the opcode, and all that was said of the old one must hold for the new.
bool Folder::commutesAlike(MachineInstr &MI, unsigned Tied, unsigned Other, const Forms &Own) {
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  MachineInstr &Copy = insertCopyOf(MI);
  bool IsAlike = TII.commuteInstruction(Copy, false, Tied, Other) && Copy.getNumOperands() == MI.getNumOperands();
  if (IsAlike && Copy.getOpcode() != MI.getOpcode()) {
    for (unsigned Position = 0; Position < MI.getDesc().getNumOperands(); ++Position)
      IsAlike &= TII.getRegClass(Copy.getDesc(), Position) == TII.getRegClass(MI.getDesc(), Position);
    IsAlike = IsAlike && tryFolding(Copy) == Own.InMemory;
  }
  Copy.eraseFromParent();
  return IsAlike;
}

const Forms &Folder::formsOf(MachineInstr &MI, KnownForms &Known) {
  static const Forms NoOther;
  if (MI.getOpcode() <= TargetOpcode::GENERIC_OP_END || MI.isReturn() || none_of(MI.operands(), isVirtual))
    return NoOther;
  auto [Entry, IsNew] = Known.try_emplace(shapeOf(MI));
  Forms &Own = Entry->second;
  if (!IsNew)
    return Own;
  Own.InMemory = tryFolding(MI);
  unsigned Tied = 0, Other = TargetInstrInfo::CommuteAnyOperandIndex;
  if (MI.isCommutable() && MI.isRegTiedToUseOperand(0, &Tied) &&
      MF.getSubtarget().getInstrInfo()->findCommutedOpIndices(MI, Tied, Other) && isVirtual(MI.getOperand(Tied)) &&
      isVirtual(MI.getOperand(Other)) && !MI.getOperand(Other).isTied() && commutesAlike(MI, Tied, Other, Own)) {
    Own.Commutable[0] = Tied;
    Own.Commutable[1] = Other;
  }
  return Own;
}

} // namespace spillway
