#include "early-exits.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/CodeGen/TargetLowering.h"
#include "llvm/IR/Function.h"

using namespace llvm;

namespace spillway {
namespace {

bool comesFromUnwinder(const MachineBasicBlock &To, MCRegister Reg) {
  if (!To.isEHPad())
    return false;
  const MachineFunction &MF = *To.getParent();
  const TargetLowering &TLI = *MF.getSubtarget().getTargetLowering();
  const Constant *Personality = MF.getFunction().getPersonalityFn();
  return any_of(std::array{TLI.getExceptionPointerRegister(Personality), TLI.getExceptionSelectorRegister(Personality)},
                [&](Register Own) { return Own && MF.getSubtarget().getRegisterInfo()->regsOverlap(Own, Reg); });
}

} // namespace

MachineInstr *findEarlyExit(MachineBasicBlock &MBB) {
  if (!MBB.hasEHPadSuccessor() && !MBB.mayHaveInlineAsmBr())
    return nullptr;
  bool IsInTry = false;
  for (MachineInstr &MI : reverse(MBB)) {
    IsInTry |= MI.isEHLabel();
    if (MI.getOpcode() == TargetOpcode::INLINEASM_BR || (IsInTry && (MI.isCall() || MI.isInlineAsm())))
      return &MI;
  }
  return nullptr;
}

bool leadsTo(const MachineInstr &Exit, const MachineBasicBlock &Successor) {
  return Successor.isEHPad() ||
         any_of(Exit.operands(), [&](const MachineOperand &MO) { return MO.isMBB() && MO.getMBB() == &Successor; });
}

void endBlockAtAsmGoto(MachineBasicBlock &MBB) {
  MachineInstr *Exit = findEarlyExit(MBB);
  if (!Exit || Exit->getOpcode() != TargetOpcode::INLINEASM_BR)
    return;
  auto Next = std::next(MachineBasicBlock::iterator(Exit));
  if (skipDebugInstructionsForward(Next, MBB.end()) == MBB.getFirstTerminator())
    return;
  MachineFunction &MF = *MBB.getParent();
  MachineBasicBlock *Rest = MF.CreateMachineBasicBlock(MBB.getBasicBlock());
  MF.insert(std::next(MBB.getIterator()), Rest);
  Rest->splice(Rest->end(), &MBB, Next, MBB.end());
  bool FallsThrough = none_of(Rest->terminators(), [](const MachineInstr &MI) { return MI.isBarrier(); });
  for (auto Edge = MBB.succ_begin(); Edge != MBB.succ_end();) {
    MachineBasicBlock *To = *Edge;
    if (!leadsTo(*Exit, *To) || (FallsThrough && Rest->isLayoutSuccessor(To)) ||
        any_of(Rest->terminators(), [&](const MachineInstr &MI) { return leadsTo(MI, *To); }))
      Rest->addSuccessor(To, MBB.getSuccProbability(Edge));
    Edge = leadsTo(*Exit, *To) ? std::next(Edge) : MBB.removeSuccessor(Edge);
  }
  MBB.addSuccessor(Rest, BranchProbability::getOne());
  MBB.normalizeSuccProbs();
  Rest->normalizeSuccProbs();
}

void keepAliveToEarlyExit(MachineBasicBlock &MBB) {
  MachineInstr *Exit = findEarlyExit(MBB);
  if (!Exit)
    return;
  const TargetRegisterInfo *TRI = MBB.getParent()->getSubtarget().getRegisterInfo();
  auto Rest = make_range(std::next(Exit->getIterator()), MBB.instr_end());
  for (const MachineBasicBlock *To : MBB.successors()) {
    if (!leadsTo(*Exit, *To))
      continue;
    for (const auto &LiveIn : To->liveins()) {
      MCRegister Reg = LiveIn.PhysReg;
      auto Writes = [&](const MachineInstr &MI) { return MI.modifiesRegister(Reg, TRI); };
      if (any_of(Rest, Writes) && !Exit->definesRegister(Reg, TRI) && !Exit->hasRegisterImplicitUseOperand(Reg) &&
          !comesFromUnwinder(*To, Reg))
        Exit->addOperand(MachineOperand::CreateReg(Reg, false, true));
    }
  }
}

} // namespace spillway
