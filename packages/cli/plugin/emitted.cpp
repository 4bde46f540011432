#include "emitted.h"
#include "pairing.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace spillway {
namespace {

class BlockRunner {
public:
  BlockRunner(const MachineBasicBlock &MBB, SentFunction &Sent, const Derivations &Derived, std::vector<Claim> &Claims)
      : MBB(MBB), MRI(MBB.getParent()->getRegInfo()), TRI(*MRI.getTargetRegisterInfo()),
        TII(*MBB.getParent()->getSubtarget().getInstrInfo()), Frame(MBB.getParent()->getFrameInfo()), Sent(Sent),
        Layout(Sent.Layout), Derived(Derived), Claims(Claims) {}

  Expected<EmittedBlock> run(BitVector &IsEmitted) {
    auto Own = Sent.Blocks.find(&MBB);
    bool IsNew = Own == Sent.Blocks.end();
    Now = IsNew ? Contents() : Own->second.AtEntry;
    Contents AtEarlyExit;
    int Last = None;
    for (const MachineInstr &MI : instructionsWithoutDebug(MBB.begin(), MBB.end(), false)) {
      Derivation How = Derived.lookup_or(&MI, Derivation{&MI});
      if (auto Number = Sent.Numbers.find(How.Source); Number != Sent.Numbers.end()) {
        const SentInstruction &Was = Sent.Instructions[Number->second];
        bool IsFirst = Last == None;
        if (Was.Block != &MBB || std::exchange(Last, Number->second) >= static_cast<int>(Number->second))
          return faultAt(MI, "it is out of its place");
        if (MBB.isEHPad() && MI.isEHLabel() && IsFirst && &MI != &*MBB.getFirstNonDebugInstr(false))
          return faultAt(MI, "the unwinder skips the code before it");
        IsEmitted.set(Number->second);
        runKept(MI, Was, How);
        if (Own->second.EarlyExit == Number->second)
          AtEarlyExit = Now;
      } else if (IsNew && MI.isUnconditionalBranch()) {
        spoilDefinitions(MI, [](const MachineOperand &) { return false; });
      } else {
        runAdded(MI);
      }
      if (Fault)
        return faultAt(MI, Fault.cause());
    }
    return EmittedBlock{std::move(AtEarlyExit), std::move(Now)};
  }

private:
  std::optional<int> slotOf(const MachineInstr &MI) const {
    for (const MachineOperand &MO : MI.operands())
      if (MO.isFI() && MO.getIndex() >= Sent.FirstSlot)
        return MO.getIndex();
    return std::nullopt;
  }

  Place slotPlace(int Slot, size_t Offset, size_t Size) {
    Fault.unless(Offset + Size <= static_cast<size_t>(Frame.getObjectSize(Slot)),
                 "it accesses " + Twine(Offset + Size) + " bytes of a slot of " + Twine(Frame.getObjectSize(Slot)));
    return {CellList(map_range(seq(Offset, Offset + Size), [&](size_t Byte) { return slotCell(Slot, Byte); })), {}, {}};
  }

  Terms read(const MachineOperand &MO) { return MO.isUndef() ? Terms() : Now.read(Layout.placeOf(MO).Bytes); }

  /// Of the implicit definitions, only the opcode's own are writes.
  void spoilDefinitions(const MachineInstr &MI, function_ref<bool(const MachineOperand &)> IsSpared) {
    for (const MachineOperand &MO : MI.all_defs())
      if (isFollowed(MO, MRI) && !IsSpared(MO) &&
          (!MO.isImplicit() || is_contained(MI.getDesc().implicit_defs(), MO.getReg())))
        Now.define(Layout, MO, {});
  }

  void runAdded(const MachineInstr &MI) {
    for (const MachineOperand &MO : MI.defs())
      Fault.unless(!MO.isReg() || !MO.getReg() || isFollowed(MO, MRI) || MI.isImplicitDef(),
                   "it writes a reserved register");
    if (Fault)
      return;
    if (SwapStepsLeft == 0 && swapLength(MI) > 0)
      runSwap(MI);
    if (SwapStepsLeft > 0) {
      --SwapStepsLeft;
      return spoilDefinitions(MI, [](const MachineOperand &MO) { return !MO.isImplicit(); });
    }
    if (MI.isImplicitDef())
      return Now.define(Layout, MI.getOperand(0), {});
    if (const MachineOperand *Source = copiedBy(MI))
      return runCopy(MI, *Source);
    if (std::optional<int> Slot = slotOf(MI))
      return runTransfer(MI, *Slot);
    runConstant(MI);
  }

  void runSwap(const MachineInstr &MI) {
    const MachineOperand &First = MI.getOperand(0);
    const MachineOperand &Second = MI.getNumExplicitDefs() > 1 ? MI.getOperand(1) : MI.getNextNode()->getOperand(0);
    SwapStepsLeft = swapLength(MI);
    Terms InFirst = read(First);
    Now.define(Layout, First, read(Second));
    Now.define(Layout, Second, InFirst);
  }

  void runCopy(const MachineInstr &MI, const MachineOperand &Source) {
    // LLVM emits nothing for a copy of a register to itself.
    Register To = MI.getOperand(0).getReg();
    if (MI.isSubregToReg())
      To = TRI.getSubReg(To, MI.getOperand(3).getImm());
    if (To != Source.getReg() || Source.isUndef())
      Now.define(Layout, MI.getOperand(0), read(Source));
  }

  void runTransfer(const MachineInstr &MI, int Slot) {
    Fault.unless(MI.mayLoad() != MI.mayStore(), "it names a slot, and is neither a store nor a reload");
    spoilDefinitions(MI, [](const MachineOperand &MO) { return !MO.isImplicit(); });
    size_t Offset = 0;
    for (const MachineOperand &MO : MI.explicit_operands()) {
      if (!isFollowed(MO, MRI))
        continue;
      const TargetRegisterClass *Class = TII.getRegClass(MI.getDesc(), MO.getOperandNo());
      size_t Size = Layout.placeOf(MO, Class ? TRI.getSpillSize(*Class) : SIZE_MAX).Bytes.size();
      Place InSlot = slotPlace(Slot, std::exchange(Offset, Offset + Size), Size);
      if (MO.isDef())
        Now.define(Layout, MO, Now.read(InSlot.Bytes));
      else
        Now.write(InSlot, read(MO), {}, &MI);
    }
  }

  void runConstant(const MachineInstr &MI) {
    Fault.unless(MI.getNumExplicitDefs() > 0 && !MI.mayStore() && !MI.isCall() && !MI.isTerminator(),
                 "it was not sent, and is no move, store, reload, swap or constant");
    if (Fault)
      return;
    Terms Inputs, Made;
    bool IsKnown = true;
    for (const MachineOperand &MO : MI.explicit_uses())
      for (Term Input : isFollowed(MO, MRI) && MO.isUse() ? read(MO) : Terms()) {
        std::optional<Term> Known = Sent.asConstant(Input);
        IsKnown &= Known.has_value();
        Inputs.push_back(Known.value_or(Term{}));
      }
    auto Repeated = Sent.Numbers.find(Derived.lookup(&MI).Repeated);
    Making How = Making::of(MI);
    if (Repeated != Sent.Numbers.end())
      How = Sent.Instructions[Repeated->second].Pure.value_or(How);
    for (size_t Byte : seq(IsKnown ? Layout.placeOf(MI.getOperand(0)).Bytes.size() : 0))
      Made.push_back(How.byte(Inputs, Byte));
    spoilDefinitions(MI, [](const MachineOperand &) { return false; });
    Now.define(Layout, MI.getOperand(0), Made);
  }

  /// The hook agreed to an object of the form's size and alignment, so the real one must have as much.
  Terms readFolded(const MachineInstr &MI, const MemoryForm &Form, const MachineInstr *Load) {
    if (std::optional<int> Slot = slotOf(MI)) {
      Fault.unless(Frame.getObjectAlign(*Slot) >= Form.Alignment, "its slot is not aligned enough");
      return Now.read(slotPlace(*Slot, 0, Form.Size).Bytes);
    }
    const SentInstruction &Loaded = Sent.Instructions[Sent.Numbers.lookup(Load)];
    Fault.unless(Loaded.Home, "it reads the memory of " + Loaded.Name + ", which is no plain load of a constant");
    if (Fault)
      return {};
    uint64_t Size = Loaded.Home->getSize().getValue();
    Fault.unless(Size >= Form.Size, "it reads " + Twine(Form.Size) + " bytes of a constant of " + Twine(Size));
    Fault.unless(Loaded.Home->getAlign() >= Form.Alignment, "its constant is not aligned enough");
    return Terms(
        map_range(Loaded.Operands[0].Bytes, [&](Term Byte) { return Sent.asConstant(Byte).value_or(Term{}); }));
  }

  void claim(const MachineInstr &MI, unsigned Operand, ArrayRef<Term> Wanted, ArrayRef<Term> Found) {
    for (auto [Byte, Each] : enumerate(Wanted))
      Claims.push_back({&MBB, Each, Byte < Found.size() ? Found[Byte] : Term{}, &MI, static_cast<uint16_t>(Operand),
                        static_cast<uint16_t>(Byte)});
  }

  void claimInputs(const MachineInstr &MI, const Pairings &Pairs, const Derivation &How, bool AreTied) {
    for (auto [Own, MO] : Pairs) {
      if (Own->Operand.isDef() || (!MO || MO->isTied()) != AreTied)
        continue;
      ArrayRef<Term> Wanted = Own->Bytes;
      // The members of an implicit tuple get operands of their own, which nothing reads.
      if (MO && MO->isImplicit())
        Wanted = Wanted.take_front(Layout.placeOf(*MO).Bytes.size());
      if (MO)
        claim(MI, MO->getOperandNo(), Wanted, read(*MO));
      else if (const std::optional<MemoryForm> &Form = How.Folded)
        claim(MI, Form->Position, Wanted.take_front(Form->Size), readFolded(MI, *Form, How.Load));
    }
  }

  void runKept(const MachineInstr &MI, const SentInstruction &Was, const Derivation &How) {
    Pairings Pairs = pairOperands(MI, Was, How, Fault);
    if (Fault)
      return;
    claimInputs(MI, Pairs, How, true);
    for (auto [Own, MO] : Pairs)
      if (MO && MO->isDef() && MO->isEarlyClobber() && !MO->isTied() && !readsItself(Was, *Own))
        Now.define(Layout, *MO, {});
    claimInputs(MI, Pairs, How, false);
    for (const MachineOperand &MO : MI.operands())
      if (MO.isRegMask())
        Now.destroyUnpreserved(MO.getRegMask(), &MI);
    spoilDefinitions(MI, [](const MachineOperand &) { return false; });
    for (auto [Own, MO] : Pairs) {
      if (!Own->Operand.isDef() || Own->Bytes.empty())
        continue;
      if (MO)
        Now.define(Layout, *MO, Own->Bytes);
      else if (std::optional<int> Slot = slotOf(MI); Slot && How.Folded)
        Now.write(slotPlace(*Slot, 0, How.Folded->Size), Own->Bytes, {}, &MI);
      else
        Fault.unless(false, "it writes to a constant");
    }
  }

  /// A register that was both an input and an early result when it was sent may stay so.
  bool readsItself(const SentInstruction &Was, const SentOperand &Result) const {
    return any_of(Was.Operands, [&](const SentOperand &Own) {
      return isFollowed(Own.Operand, MRI) && Own.Operand.isUse() &&
             TRI.regsOverlap(Own.Operand.getReg(), Result.Operand.getReg());
    });
  }

  const MachineBasicBlock &MBB;
  const MachineRegisterInfo &MRI;
  const TargetRegisterInfo &TRI;
  const TargetInstrInfo &TII;
  const MachineFrameInfo &Frame;
  const SentFunction &Sent;
  Cells &Layout;
  const Derivations &Derived;
  std::vector<Claim> &Claims;
  Contents Now;
  unsigned SwapStepsLeft = 0;
  FirstFault Fault;
};

} // namespace

Error faultAt(const MachineInstr &MI, const Twine &Cause) {
  std::string Text;
  raw_string_ostream Out(Text);
  Out << printMBBReference(*MI.getParent()) << ", `";
  MI.print(Out, false, false, true, false);
  return createStringError(Text + "`: " + Cause);
}

Expected<EmittedBlock> runEmitted(const MachineBasicBlock &MBB, SentFunction &Sent, const Derivations &Derived,
                                  std::vector<Claim> &Claims, BitVector &IsEmitted) {
  return BlockRunner(MBB, Sent, Derived, Claims).run(IsEmitted);
}

} // namespace spillway
