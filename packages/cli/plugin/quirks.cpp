#include "quirks.h"
#include "llvm/CodeGen/TargetRegisterInfo.h"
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

bool isRenamedBlindly(const TargetSubtargetInfo &Subtarget, Register Reg) {
  return Subtarget.getTargetTriple().isAArch64() &&
         is_contained({'S', 'D'}, *Subtarget.getRegisterInfo()->getName(Reg)) &&
         Subtarget.checkFeatures("+balance-fp-ops");
}

} // namespace spillway
