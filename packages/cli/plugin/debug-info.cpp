#include "debug-info.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/DataLayout.h"
#include "llvm/IR/DebugInfoMetadata.h"

using namespace llvm;

namespace spillway {
namespace {

/// The places of the phis are kept beside the code. In it, they are like any other debug use.
void insertPhis(MachineFunction &MF) {
  SmallVector<unsigned> Numbers(make_first_range(MF.DebugPHIPositions));
  sort(Numbers);
  for (unsigned Number : Numbers) {
    const MachineFunction::DebugPHIRegallocPos &Phi = MF.DebugPHIPositions.at(Number);
    BuildMI(*Phi.MBB, Phi.MBB->SkipPHIsAndLabels(Phi.MBB->begin()), DebugLoc(),
            MF.getSubtarget().getInstrInfo()->get(TargetOpcode::DBG_PHI))
        .addReg(Phi.Reg, RegState::Debug, Phi.SubReg)
        .addImm(Number);
  }
  MF.DebugPHIPositions.clear();
}

/// Finds the operand that a reference means.
class Referents {
public:
  explicit Referents(MachineFunction &MF) {
    for (MachineBasicBlock &MBB : MF)
      for (MachineInstr &MI : MBB)
        if (unsigned Number = MI.isDebugPHI() ? MI.getOperand(1).getImm() : MI.peekDebugInstrNum())
          Numbered[Number] = &MI;
    for (const MachineFunction::DebugSubstitution &Each : MF.DebugValueSubstitutions)
      Substitutions[Each.Src] = &Each;
  }

  /// Null if there is none. `SubReg` is set if the reference takes only a part of it.
  const MachineOperand *find(const MachineOperand &Reference, unsigned &SubReg) const {
    if (!Reference.isDbgInstrRef())
      return nullptr;
    MachineFunction::DebugInstrOperandPair Place{Reference.getInstrRefInstrIndex(), Reference.getInstrRefOpIndex()};
    while (const MachineFunction::DebugSubstitution *Next = Substitutions.lookup(Place)) {
      Place = Next->Dest;
      SubReg = SubReg ? SubReg : Next->Subreg;
    }
    const MachineInstr *MI = Numbered.lookup(Place.first);
    bool IsThere = MI && Place.second < MI->getNumOperands() && MI->getOperand(Place.second).isReg();
    return IsThere && MI->getOperand(Place.second).getReg() ? &MI->getOperand(Place.second) : nullptr;
  }

private:
  DenseMap<unsigned, MachineInstr *> Numbered;
  DenseMap<MachineFunction::DebugInstrOperandPair, const MachineFunction::DebugSubstitution *> Substitutions;
};

/// In an expression of several inputs, LLVM reads a whole word from a slot, whatever lies beside a narrower value.
void maskNarrowInputs(MachineInstr &MI, const Referents &Known) {
  const MachineRegisterInfo &MRI = MI.getMF()->getRegInfo();
  const TargetRegisterInfo &TRI = *MRI.getTargetRegisterInfo();
  for (auto [Index, Input] : enumerate(MI.debug_operands())) {
    unsigned SubReg = 0;
    const MachineOperand *Result = Known.find(Input, SubReg);
    if (!Result)
      continue;
    SubReg = SubReg ? SubReg : Result->getSubReg();
    uint64_t Bits =
        SubReg ? TRI.getSubRegIdxSize(SubReg) : TRI.getRegSizeInBits(Result->getReg(), MRI).getKnownMinValue();
    if (Bits < MI.getMF()->getDataLayout().getPointerSizeInBits())
      MI.getDebugExpressionOp().setMetadata(DIExpression::appendOpsToArg(
          MI.getDebugExpression(), {dwarf::DW_OP_constu, maskTrailingOnes<uint64_t>(Bits), dwarf::DW_OP_and}, Index));
  }
}

/// LLVM does not follow a variable into a slot if it was bound before its value was made, so it is bound again after.
void bindAfterDefinitions(MachineBasicBlock &MBB, const Referents &Known) {
  using Variable = std::pair<const DILocalVariable *, const DILocation *>;
  auto VariableOf = [](const MachineInstr &MI) {
    return Variable(MI.getDebugVariable(), MI.getDebugLoc()->getInlinedAt());
  };
  DenseMap<Variable, const MachineInstr *> Latest;
  DenseMap<const MachineInstr *, SmallVector<const MachineInstr *, 1>> Awaiting;
  for (MachineInstr &MI : make_early_inc_range(MBB)) {
    unsigned SubReg = 0;
    if (MI.isDebugValueLike()) {
      Latest[VariableOf(MI)] = &MI;
      if (const auto *Result = MI.getNumDebugOperands() == 1 ? Known.find(MI.getDebugOperand(0), SubReg) : nullptr)
        Awaiting[Result->getParent()].push_back(&MI);
    } else if (!MI.isTerminator()) {
      for (const MachineInstr *Binding : Awaiting.lookup(&MI))
        if (Latest[VariableOf(*Binding)] == Binding)
          MBB.insertAfter(MI, MBB.getParent()->CloneMachineInstr(Binding));
    }
  }
}

} // namespace

void forgetUnselectedValues(MachineFunction &MF) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  for (Register Reg : map_range(seq(MRI.getNumVirtRegs()), Register::index2VirtReg))
    while (!MRI.getRegClassOrNull(Reg) && !MRI.use_empty(Reg) && MRI.use_instr_begin(Reg)->isDebugValue())
      MRI.use_instr_begin(Reg)->setDebugValueUndef();
}

void prepareInstructionReferences(MachineFunction &MF) {
  insertPhis(MF);
  Referents Known(MF);
  for (MachineBasicBlock &MBB : MF) {
    for (MachineInstr &MI : MBB)
      if (MI.isDebugRef() && MI.getNumDebugOperands() > 1)
        maskNarrowInputs(MI, Known);
    bindAfterDefinitions(MBB, Known);
  }
}

void forEachVariable(MachineFunction &MF, function_ref<void(const DILocalVariable &, const MachineOperand &)> Visit) {
  Referents Known(MF);
  auto Computes = [](const DIExpression::ExprOperand &Step) {
    return !is_contained<uint64_t>(
        {dwarf::DW_OP_LLVM_arg, dwarf::DW_OP_LLVM_fragment, dwarf::DW_OP_LLVM_convert, dwarf::DW_OP_stack_value},
        Step.getOp());
  };
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB) {
      if (!MI.isDebugValueLike() || MI.getNumDebugOperands() != 1 || MI.isIndirectDebugValue() ||
          any_of(MI.getDebugExpression()->expr_ops(), Computes))
        continue;
      unsigned SubReg = 0;
      const MachineOperand &Input = MI.getDebugOperand(0);
      if (const MachineOperand *Holder = Input.isReg() ? &Input : Known.find(Input, SubReg))
        Visit(*MI.getDebugVariable(), *Holder);
    }
}

} // namespace spillway
