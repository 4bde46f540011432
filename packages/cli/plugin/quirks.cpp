#include "quirks.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetLowering.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"

using namespace llvm;

namespace spillway {
namespace {

bool isArm(const TargetSubtargetInfo &Subtarget) {
  return Subtarget.getTargetTriple().isThumb() || Subtarget.getTargetTriple().isARM();
}

bool isThumb1(const TargetSubtargetInfo &Subtarget) {
  return isArm(Subtarget) && Subtarget.checkFeatures("+thumb-mode") && !Subtarget.checkFeatures("+thumb2");
}

bool loadsGuard(const MachineInstr &MI) { return MI.getOpcode() == TargetOpcode::LOAD_STACK_GUARD; }

void freeRegistersAround(MachineInstr &MI, int Count) {
  MachineBasicBlock &MBB = *MI.getParent();
  MachineFunction &MF = *MBB.getParent();
  const TargetRegisterInfo &TRI = *MF.getSubtarget().getRegisterInfo();
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  const TargetLowering &TLI = *MF.getSubtarget().getTargetLowering();
  const TargetRegisterClass &Class = *TLI.getRegClassFor(TLI.getPointerTy(MF.getDataLayout()));
  for (MCPhysReg Reg : Class) {
    if (Count <= 0)
      return;
    if (MF.getRegInfo().isReserved(Reg) || MI.readsRegister(Reg, &TRI) || MI.modifiesRegister(Reg, &TRI))
      continue;
    if (MBB.computeRegisterLiveness(&TRI, Reg, MI, UINT_MAX) != MachineBasicBlock::LQR_Live) {
      // A callee-saved one may still hold the caller's value.
      Count -= !TRI.isCalleeSavedPhysReg(Reg, MF);
      continue;
    }
    int Slot = MF.getFrameInfo().CreateSpillStackObject(TRI.getSpillSize(Class), TRI.getSpillAlign(Class));
    TII.storeRegToStackSlot(MBB, MI, Reg, true, Slot, &Class, Register());
    TII.loadRegFromStackSlot(MBB, std::next(MI.getIterator()), Reg, Slot, &Class, Register());
    --Count;
  }
}

} // namespace

const TargetRegisterClass *hiddenClassOf(const MachineOperand &MO) {
  if (!loadsGuard(*MO.getParent()))
    return nullptr;
  const TargetRegisterInfo &TRI = *MO.getParent()->getMF()->getSubtarget().getRegisterInfo();
  for (const TargetRegisterClass *Class : TRI.regclasses())
    if (StringRef(TRI.getRegClassName(Class)) == "tGPR")
      return Class;
  return nullptr;
}

void declareHiddenClobbers(MachineFunction &MF) {
  const TargetSubtargetInfo &Subtarget = MF.getSubtarget();
  if (!isThumb1(Subtarget) || !Subtarget.checkFeatures("+execute-only"))
    return;
  const TargetRegisterInfo &TRI = *Subtarget.getRegisterInfo();
  unsigned Scratch =
      *find_if(seq(TRI.getNumRegs()), [&](unsigned Reg) { return StringRef(TRI.getName(Reg)) == "R12"; });
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : make_filter_range(MBB, loadsGuard))
      MI.addRegisterDead(Scratch, &TRI, true);
}

void pinNarrowPseudos(MachineFunction &MF) {
  if (!isArm(MF.getSubtarget()))
    return;
  bool AreAllNarrow = isThumb1(MF.getSubtarget());
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : MBB)
      if (loadsGuard(MI) || (AreAllNarrow && MI.isPseudo() && MI.getOpcode() > TargetOpcode::GENERIC_OP_END))
        for (MachineOperand &MO : MI.operands())
          if (MO.isReg() && MO.getReg())
            MO.setIsRenamable(false);
}

void freeAddressRegisters(MachineFunction &MF) {
  // Offsets have twelve bits. As in LLVM, one is set aside for the estimate's error.
  if (!MF.getSubtarget().getTargetTriple().isRISCV() || isInt<11>(MF.getFrameInfo().estimateStackSize(MF)))
    return;
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : MBB)
      if (MI.getOpcode() == TargetOpcode::INLINEASM)
        freeRegistersAround(MI, static_cast<int>(count_if(MI.operands(), std::mem_fn(&MachineOperand::isFI))) - 1);
}

bool isRenamedBlindly(const TargetSubtargetInfo &Subtarget, Register Reg) {
  return Subtarget.getTargetTriple().isAArch64() &&
         is_contained({'S', 'D'}, *Subtarget.getRegisterInfo()->getName(Reg)) &&
         Subtarget.checkFeatures("+balance-fp-ops");
}

} // namespace spillway
