#include "request.h"
#include "quirks.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineJumpTableInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/xxhash.h"
#include "llvm/Target/TargetMachine.h"

using namespace llvm;

namespace spillway {
namespace {

/// Packs facts into one word, the first in the lowest bit.
template <typename... Facts> int32_t bits(Facts... Each) {
  int32_t Word = 0, Bit = 0;
  ((Word |= static_cast<int32_t>(static_cast<bool>(Each)) << Bit++), ...);
  return Word;
}

/// Numbers things in the order that they are first seen, and collects their descriptions.
template <typename Key> struct Table {
  DenseMap<Key, int> Numbers;
  WordWriter Descriptions;

  template <typename Describe> int number(const Key &Item, Describe Describer) {
    auto [Entry, IsNew] = Numbers.try_emplace(Item, Numbers.size());
    if (IsNew)
      Describer(Descriptions);
    return Entry->second;
  }

  int number(const Key &Item) {
    return number(Item, [](WordWriter &) {});
  }

  void writeTo(WordWriter &Out) const {
    Out.put(Numbers.size());
    Out.append(Descriptions);
  }
};

/// Equal for instructions that differ only in their virtual registers and their branches' targets.
hash_code lookOf(const MachineInstr &MI) {
  hash_code Look = MI.getOpcode();
  if (!MI.isDebugInstr())
    for (const MachineOperand &MO : MI.operands())
      if (MO.isReg())
        Look = hash_combine(Look, MO.getSubReg(), MO.getReg().isPhysical() && !MI.isCopy() ? MO.getReg().id() : 0);
      else if (!MO.isMBB())
        Look = hash_combine(Look, MO);
  return Look;
}

class FunctionDescriber {
public:
  FunctionDescriber(MachineFunction &MF, Folder &Folds, KnownForms &Known)
      : MF(MF), MRI(MF.getRegInfo()), TII(*MF.getSubtarget().getInstrInfo()), TRI(*MRI.getTargetRegisterInfo()),
        Folds(Folds), Known(Known), BlockIndex(MF.getNumBlockIDs()) {}

  std::vector<Position> describe(WordWriter &Out) {
    int Count = 0;
    for (const MachineBasicBlock &MBB : MF)
      BlockIndex[MBB.getNumber()] = Count++;
    Code.put(MRI.getNumVirtRegs(), Count);
    for (MachineBasicBlock &MBB : MF)
      describeBlock(MBB);
    describeFrame(Out);
    describeJumpTables(Out);
    Classes.writeTo(Out);
    Masks.writeTo(Out);
    Opcodes.writeTo(Out);
    Out.append(Code);
    return std::move(Positions);
  }

private:
  int indexOf(const MachineBasicBlock *MBB) const { return BlockIndex[MBB->getNumber()]; }

  /// A jump may be added to any edge, here or by a later pass, and on MIPS it destroys a register.
  BitVector unusableRegisters() const {
    BitVector Unusable = MRI.getReservedRegs();
    MachineBasicBlock *Trial = MF.CreateMachineBasicBlock();
    TII.insertUnconditionalBranch(*Trial, &MF.front(), DebugLoc());
    for (const MachineInstr &Jump : *Trial)
      for (const MachineOperand &MO : Jump.all_defs())
        if (MRI.isAllocatable(MO.getReg()))
          for (MCRegAliasIterator Alias(MO.getReg(), &TRI, true); Alias.isValid(); ++Alias)
            Unusable.set(*Alias);
    Trial->clear();
    MF.deleteMachineBasicBlock(Trial);
    return Unusable;
  }

  void describeFrame(WordWriter &Out) const {
    const Function &F = MF.getFunction();
    const TargetFrameLowering &Frame = *MF.getSubtarget().getFrameLowering();
    Out.putText(F.getName());
    Out.put(bits(MF.exposesReturnsTwice(), MF.useDebugInstrRef(), Frame.hasFP(MF) && !TRI.hasStackRealignment(MF),
                 F.hasOptSize()),
            Frame.getStackAlign().value());
    std::string Features;
    for (const SubtargetFeatureKV &Feature : MF.getSubtarget().getEnabledProcessorFeatures())
      Features.append(",+").append(Feature.Key);
    Out.putText(Features);
    Out.putList(unusableRegisters().set_bits());
    size_t Count = Out.reserve();
    for (const MCPhysReg *Saved = MRI.getCalleeSavedRegs(); Saved && *Saved; ++Saved)
      Out.putCounted(Count, *Saved);
  }

  void describeJumpTables(WordWriter &Out) const {
    const MachineJumpTableInfo *Info = MF.getJumpTableInfo();
    Out.put(Info ? Info->getJumpTables().size() : 0);
    if (Info)
      for (const MachineJumpTableEntry &Entry : Info->getJumpTables())
        Out.putList(map_range(Entry.MBBs, [&](const MachineBasicBlock *MBB) { return indexOf(MBB); }));
  }

  /// A class as an operand sees it: the subregister of each member that may be allocated.
  int classNumber(const TargetRegisterClass *Class, unsigned SubReg) {
    int Whole = SubReg ? classNumber(Class, 0) : None;
    return Classes.number({Class, SubReg}, [&](WordWriter &Out) {
      Out.putText(TRI.getRegClassName(Class));
      Out.put(Whole, TRI.getSpillSize(*Class));
      Out.putList(map_range(Class->getRawAllocationOrder(MF),
                            [&](MCRegister Member) { return (SubReg ? TRI.getSubReg(Member, SubReg) : Member).id(); }));
    });
  }

  int maskNumber(const uint32_t *Mask) {
    return !Mask ? None : Masks.number(Mask, [&](WordWriter &Out) {
      Out.putList(ArrayRef(Mask, MachineOperand::getRegMaskSize(TRI.getNumRegs())));
    });
  }

  /// Nothing may come before a landing pad's label or the recovery of a base pointer, nor between a call and the end of
  /// its frame. What is not sent has no position.
  bool staysWithPrevious(const MachineInstr &MI, bool IsLeading) const {
    auto IsAllocated = [&](const MachineOperand &MO) {
      return MO.isReg() && MO.getReg() && (MO.getReg().isVirtual() || MRI.isAllocatable(MO.getReg()));
    };
    bool Opens = IsLeading && ((MI.isEHLabel() && MI.getParent()->isEHPad()) || MI.getFlag(MachineInstr::FrameSetup));
    return (Opens || MI.getOpcode() == TII.getCallFrameDestroyOpcode()) && none_of(MI.operands(), IsAllocated);
  }

  /// Code goes in at a debug instruction's position too, so none may stand before what opens the block.
  void sinkLeadingDebugInstructions(MachineBasicBlock &MBB) const {
    auto Top = MBB.begin();
    for (MachineInstr &MI : make_early_inc_range(MBB)) {
      if (MI.isDebugInstr())
        continue;
      if (!staysWithPrevious(MI, true))
        return;
      MBB.splice(Top, &MBB, MI);
      Top = std::next(MachineBasicBlock::iterator(MI));
    }
  }

  void describeBlock(MachineBasicBlock &MBB) {
    sinkLeadingDebugInstructions(MBB);
    Code.put(bits(MBB.isEHPad(), MBB.isInlineAsmBrIndirectTarget(), MBB.isMachineBlockAddressTaken(),
                  MBB.isIRBlockAddressTaken(), MBB.isEHScopeReturnBlock()),
             MBB.getNumber());
    const uint32_t *PadMask = MBB.isEHPad() ? TRI.getCustomEHPadPreservedMask(MF) : nullptr;
    Code.put(maskNumber(MBB.isEHFuncletEntry() ? MBB.getBeginClobberMask(&TRI) : PadMask));
    Code.putList(map_range(MBB.liveins_dbg(), [](const auto &LiveIn) { return LiveIn.PhysReg.id(); }));
    Code.put(MBB.succ_size());
    for (auto Successor = MBB.succ_begin(); Successor != MBB.succ_end(); ++Successor)
      Code.put(indexOf(*Successor), MBB.getSuccProbability(Successor).getNumerator() / 2);
    size_t Count = Code.reserve();
    bool IsLeading = true;
    for (MachineInstr &MI : MBB) {
      if (staysWithPrevious(MI, IsLeading))
        continue;
      IsLeading &= MI.isDebugInstr();
      ++Code.Words[Count];
      Positions.push_back({&MBB, MI.getIterator()});
      describeInstruction(MI);
    }
    Positions.push_back({&MBB, MBB.end()});
  }

  void describeInstruction(MachineInstr &MI) {
    const Forms &Own = Folds.formsOf(MI, Known);
    const uint32_t *Mask = MI.isEHScopeReturn() ? MI.getParent()->getEndClobberMask(&TRI) : nullptr;
    bool NamesStack = false, IsRelocated = false;
    for (const MachineOperand &MO : MI.operands()) {
      Mask = MO.isRegMask() ? MO.getRegMask() : Mask;
      NamesStack |= MO.isFI();
      IsRelocated |= MO.getTargetFlags() != 0;
    }
    bool LoadsConstant = MI.isDereferenceableInvariantLoad();
    bool HasHome = LoadsConstant && !IsRelocated && MI.hasOneMemOperand() &&
                   MI.memoperands()[0]->getSize().isPrecise() && !MI.memoperands()[0]->getSize().isScalable();
    bool Branches = MI.isTerminator() || MI.getOpcode() == TargetOpcode::INLINEASM_BR;
    auto Leading = llvm::make_range(MI.operands_begin(), MI.operands_begin() + std::min(MI.getNumOperands(), 4u));
    auto Number = llvm::find_if(Leading, [](const MachineOperand &MO) { return !MO.isReg() && !MO.isFI(); });
    bool HasImmediate = Number != Leading.end() && Number->isImm() && isInt<32>(Number->getImm());
    bool IsCommutable = Own.Commutable[0] != None;

    Code.put(Opcodes.number(MI.getOpcode(), [&](WordWriter &Out) {
      Out.putText(TII.getName(MI.getOpcode()));
      Out.put(bits(MI.isTerminator(), MI.isBarrier(), MI.isCall() || MI.isInlineAsm()));
    }));
    Code.put(
        bits(Mask, HasHome, Branches, HasImmediate, IsCommutable, MI.isDebugValueLike(), NamesStack, LoadsConstant,
             MI.isRematerializable() && TII.isTriviallyReMaterializable(MI),
             MI.hasUnmodeledSideEffects() || MI.isNotDuplicable() || MI.getPreInstrSymbol() || MI.getPostInstrSymbol(),
             MI.isBundled()));
    Code.put(Looks.number(lookOf(MI)));
    if (Mask)
      Code.put(maskNumber(Mask));
    if (HasHome)
      Code.put(MI.memoperands()[0]->getSize().getValue().getFixedValue(), MI.memoperands()[0]->getAlign().value());
    if (Branches)
      describeBranch(MI);
    if (HasImmediate)
      Code.put(Number->getImm());
    if (IsCommutable)
      Code.put(Own.Commutable[0], Own.Commutable[1]);
    if (MI.isDebugValueLike())
      describeVariable(MI);
    size_t Count = Code.reserve();
    for (const MachineOperand &MO : MI.operands())
      if (MO.isReg() && MO.getReg())
        describeOperand(MO, Own, Count);
  }

  void describeBranch(const MachineInstr &MI) {
    int JumpTable = TII.getJumpTableIndex(MI);
    size_t Count = Code.reserve();
    for (const MachineOperand &MO : MI.operands()) {
      if (MO.isMBB())
        Code.putCounted(Count, indexOf(MO.getMBB()));
      if (MO.isJTI())
        JumpTable = MO.getIndex();
    }
    Code.put(JumpTable);
  }

  /// The variable, its bits, and a number that is equal for instructions that say the same of their registers.
  void describeVariable(const MachineInstr &MI) {
    int Variable = Variables.number({MI.getDebugVariable(), MI.getDebugLoc()->getInlinedAt()});
    std::optional<DIExpression::FragmentInfo> Fragment = MI.getDebugExpression()->getFragmentInfo();
    bool IsSimple = MI.isNonListDebugValue() && MI.getDebugOperand(0).isReg();
    const void *Saying = IsSimple ? static_cast<const void *>(MI.getDebugExpression()) : &MI;
    Code.put(Variable, Fragment ? Fragment->OffsetInBits : 0, Fragment ? Fragment->SizeInBits : 0,
             Meanings.number({Saying, Variable * 2 + MI.isIndirectDebugValue()}));
  }

  void describeOperand(const MachineOperand &MO, const Forms &Own, size_t Count) {
    const MachineInstr &MI = *MO.getParent();
    unsigned Index = MO.getOperandNo();
    Register Reg = MO.getReg();
    bool IsTiedUse = MO.isUse() && MO.isTied();
    const auto *Form = find_if(Own.InMemory, [&](const MemoryForm &Each) { return Each.Position == Index; });
    bool HasForm = Form != Own.InMemory.end();
    Code.putCounted(Count, Index,
                    bits(MO.isDef(), MO.isImplicit(), MO.isUndef(), MO.isEarlyClobber(), MO.isDead(), Reg.isPhysical(),
                         MO.getSubReg(), IsTiedUse, HasForm, Reg.isPhysical() && MO.isRenamable()),
                    Reg.isVirtual() ? Reg.virtRegIndex() : Reg.id());
    if (IsTiedUse)
      Code.put(MI.findTiedOperandIdx(Index));
    if (HasForm)
      Code.put(Form->Size, Form->Alignment);
    if (Reg.isVirtual())
      Code.put(classNumber(MRI.getRegClass(Reg), MO.getSubReg()), allowedClass(MO));
    else if (Index == 0)
      Code.put(statedClass(MO));
  }

  int statedClass(const MachineOperand &MO) {
    const TargetRegisterClass *Class = MO.getParent()->getRegClassConstraint(MO.getOperandNo(), &TII, &TRI);
    return Class ? classNumber(Class, 0) : None;
  }

  /// A virtual register's class is what all its operands allow together. This is what one of them allows.
  int allowedClass(const MachineOperand &MO) {
    const MachineInstr &MI = *MO.getParent();
    const TargetRegisterClass *Own = MRI.getRegClass(MO.getReg());
    // A high byte limits the instruction's encoding, and only the registers' own classes say how.
    auto IsHigh = [&](const MachineOperand &Other) {
      return Other.isReg() && Other.getSubReg() && TRI.getSubRegIdxOffset(Other.getSubReg()) != 0;
    };
    if (MI.isDebugInstr() || any_of(MI.operands(), IsHigh))
      return classNumber(Own, MO.getSubReg());
    if (const TargetRegisterClass *Hidden = hiddenClassOf(MO))
      return classNumber(Hidden, 0);
    if (int Stated = MI.isPseudo() || MO.getSubReg() ? None : statedClass(MO); Stated != None)
      return Stated;
    const TargetRegisterClass *Widest =
        MI.getRegClassConstraintEffect(MO.getOperandNo(), TRI.getLargestLegalSuperClass(Own, MF), &TII, &TRI);
    return classNumber(Widest ? Widest : Own, MO.getSubReg());
  }

  MachineFunction &MF;
  const MachineRegisterInfo &MRI;
  const TargetInstrInfo &TII;
  const TargetRegisterInfo &TRI;
  Folder &Folds;
  KnownForms &Known;
  std::vector<int> BlockIndex;
  std::vector<Position> Positions;
  WordWriter Code;
  Table<std::pair<const TargetRegisterClass *, unsigned>> Classes;
  Table<const uint32_t *> Masks;
  Table<unsigned> Opcodes;
  Table<hash_code> Looks;
  Table<std::pair<const void *, const void *>> Variables;
  Table<std::pair<const void *, int>> Meanings;
};

} // namespace

WordWriter describeRegisters(const MachineFunction &MF) {
  const TargetRegisterInfo &TRI = *MF.getSubtarget().getRegisterInfo();
  WordWriter Table;
  Table.putText(MF.getTarget().getTargetTriple().str());
  const auto *Abi = dyn_cast_or_null<MDString>(MF.getFunction().getParent()->getModuleFlag("target-abi"));
  Table.putText(Abi ? Abi->getString() : MF.getTarget().Options.MCOptions.getABIName());
  Table.put(TRI.getNumRegs());
  for (unsigned Reg = 0; Reg < TRI.getNumRegs(); ++Reg) {
    Table.putText(StringRef(TRI.getName(Reg)).lower());
    Table.put(Reg != 0 && TRI.isConstantPhysReg(Reg));
    SmallVector<MCPhysReg> Largest;
    if (Reg != 0) {
      append_range(Largest, TRI.subregs(Reg));
      for (MCPhysReg Sub : TRI.subregs(Reg))
        for (MCPhysReg Smaller : TRI.subregs(Sub))
          erase(Largest, Smaller);
    }
    Table.putList(Largest);
  }
  uint64_t Hash = xxh3_64bits(
      ArrayRef(reinterpret_cast<const uint8_t *>(Table.Words.data()), Table.Words.size() * sizeof(int32_t)));
  WordWriter Out;
  Out.put(Lo_32(Hash), Hi_32(Hash), Table.Words.size());
  Out.append(Table);
  return Out;
}

std::vector<Position> describeFunction(MachineFunction &MF, Folder &Folds, KnownForms &Known, WordWriter &Out) {
  return FunctionDescriber(MF, Folds, Known).describe(Out);
}

} // namespace spillway
