#include "chores.h"
#include "debug-info.h"
#include "early-exits.h"
#include "quirks.h"
#include "llvm/CodeGen/LivePhysRegs.h"
#include "llvm/CodeGen/LiveRegUnits.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/RegAllocFast.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"

using namespace llvm;

namespace spillway {
namespace {

auto virtualRegisters(const MachineRegisterInfo &MRI) {
  return map_range(seq(MRI.getNumVirtRegs()), Register::index2VirtReg);
}

bool isTile(const TargetRegisterInfo &TRI, const MachineRegisterInfo &MRI, Register Reg) {
  return StringRef(TRI.getRegClassName(MRI.getRegClass(Reg))).starts_with("TILE");
}

/// AMX tiles are configured around an allocator of LLVM's: greedy has run already, but at -O0 none has.
void assignTiles(MachineFunction &MF, const VirtRegMap *Earlier) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  bool AnyLeft = false;
  for (Register Reg : virtualRegisters(MRI)) {
    if (MRI.reg_nodbg_empty(Reg) || !isTile(*MRI.getTargetRegisterInfo(), MRI, Reg))
      continue;
    if (!Earlier || !Earlier->hasPhys(Reg)) {
      AnyLeft = true;
      continue;
    }
    for (MachineOperand &MO : make_early_inc_range(MRI.reg_operands(Reg))) {
      MO.substPhysReg(Earlier->getPhys(Reg), *MRI.getTargetRegisterInfo());
      MO.setIsRenamable();
    }
  }
  MachineFunctionAnalysisManager NoAnalyses;
  if (AnyLeft)
    RegAllocFastPass({isTile, "tiles", false}).run(MF, NoAnalyses);
}

/// Sets the kill and dead flags. Of two reads of a register only the first kills it, as later passes expect.
void markLastUses(MachineBasicBlock &MBB) {
  const MachineRegisterInfo &MRI = MBB.getParent()->getRegInfo();
  auto IsFollowed = [&](const MachineOperand &MO) { return MO.getReg() && !MRI.isReserved(MO.getReg()); };
  LiveRegUnits Live(*MRI.getTargetRegisterInfo());
  Live.addLiveOuts(MBB);
  for (MachineInstr &MI : instructionsWithoutDebug(MBB.rbegin(), MBB.rend(), false)) {
    for (MachineOperand &MO : make_filter_range(MI.all_defs(), IsFollowed))
      MO.setIsDead(Live.available(MO.getReg()));
    for (const MachineOperand &MO : MI.operands()) {
      if (MO.isRegMask())
        Live.removeRegsNotPreserved(MO.getRegMask());
      else if (MO.isReg() && MO.isDef() && MO.getReg())
        Live.removeReg(MO.getReg());
    }
    for (MachineOperand &MO : make_filter_range(MI.all_uses(), IsFollowed)) {
      MO.setIsKill(MO.readsReg() && Live.available(MO.getReg()) &&
                   !isRenamedBlindly(MBB.getParent()->getSubtarget(), MO.getReg()));
      if (MO.readsReg())
        Live.addReg(MO.getReg());
    }
  }
}

void recomputeLiveness(MachineFunction &MF) {
  const MachineRegisterInfo &MRI = MF.getRegInfo();
  SmallVector<std::pair<MachineBasicBlock *, MCRegister>> Given;
  SmallVector<MachineBasicBlock *> Blocks;
  for (MachineBasicBlock &MBB : reverse(MF)) {
    for (const auto &LiveIn : MBB.liveins())
      if (MBB.isEntryBlock() || MBB.isEHPad() || MRI.isReserved(LiveIn.PhysReg))
        Given.emplace_back(&MBB, LiveIn.PhysReg);
    MBB.clearLiveIns();
    Blocks.push_back(&MBB);
  }
  SmallPtrSet<MachineBasicBlock *, 32> Stale(from_range, Blocks);
  while (!Stale.empty())
    for (MachineBasicBlock *MBB : Blocks) {
      if (!Stale.erase(MBB))
        continue;
      keepAliveToEarlyExit(*MBB);
      if (recomputeLiveIns(*MBB))
        Stale.insert_range(MBB->predecessors());
    }
  for (MachineBasicBlock *MBB : Blocks)
    markLastUses(*MBB);
  for (auto [MBB, Reg] : Given) {
    MBB->addLiveIn(Reg);
    MBB->sortUniqueLiveIns();
  }
}

} // namespace

void prepareFunction(MachineFunction &MF, const VirtRegMap *Earlier) {
  MF.getRegInfo().freezeReservedRegs();
  if (MF.getSubtarget().getTargetTriple().isX86())
    assignTiles(MF, Earlier);
  declareHiddenClobbers(MF);
  forgetUnselectedValues(MF);
  if (MF.useDebugInstrRef())
    prepareInstructionReferences(MF);
}

void assignAnyRegisters(MachineFunction &MF) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : make_early_inc_range(MBB))
      if (!MI.isTerminator()) {
        if (MI.shouldUpdateAdditionalCallInfo())
          MF.eraseAdditionalCallInfo(&MI);
        if (!MI.isLabel())
          MI.eraseFromParent();
      }
  for (Register Reg : virtualRegisters(MRI))
    for (MachineOperand &MO : make_early_inc_range(MRI.reg_operands(Reg)))
      MO.substPhysReg(MRI.getRegClass(Reg)->getRegister(0), *MRI.getTargetRegisterInfo());
  MF.getProperties().setFailedRegAlloc().setFailsVerification();
}

void finishFunction(MachineFunction &MF) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  for (Register Reg : virtualRegisters(MRI))
    if (!MRI.reg_empty(Reg))
      reportFatalUsageError("spillway: internal fault in " + MF.getName() + ": a virtual register is left");
  MRI.clearVirtRegs();
  // The prologue saves what calls destroy, and learns of it here.
  const uint32_t *PadMask = MRI.getTargetRegisterInfo()->getCustomEHPadPreservedMask(MF);
  for (const MachineBasicBlock &MBB : MF) {
    if (MBB.isEHPad() && PadMask)
      MRI.addPhysRegsUsedFromRegMask(PadMask);
    for (const MachineInstr &MI : MBB)
      for (const MachineOperand &MO : MI.operands())
        if (MO.isRegMask())
          MRI.addPhysRegsUsedFromRegMask(MO.getRegMask());
  }
  pinNarrowPseudos(MF);
  for (MachineBasicBlock &MBB : MF)
    endBlockAtAsmGoto(MBB);
  recomputeLiveness(MF);
  freeAddressRegisters(MF);
}

} // namespace spillway
