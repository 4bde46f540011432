#include "sent.h"
#include "early-exits.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace spillway {
namespace {

/// How many instructions may go into one constant.
constexpr unsigned LongestMaking = 4;

bool isPure(const MachineInstr &MI) {
  const MachineRegisterInfo &MRI = MI.getMF()->getRegInfo();
  if (MI.getMF()->getSubtarget().getInstrInfo()->isTriviallyReMaterializable(MI))
    return true;
  bool NamesStack = any_of(MI.operands(), [](const MachineOperand &MO) { return MO.isFI(); });
  auto MayChange = [&](const MachineOperand &MO) {
    Register Reg = MO.getReg();
    return Reg && !isFollowed(MO, MRI) && !MO.isImplicit() && !NamesStack && !MRI.isConstantPhysReg(Reg) &&
           MRI.isPhysRegModified(Reg);
  };
  return MI.getNumExplicitDefs() > 0 && !MI.hasUnmodeledSideEffects() && !MI.mayStore() && !MI.isCall() &&
         !MI.isTerminator() && !MI.isInlineAsm() && (!MI.mayLoad() || MI.isDereferenceableInvariantLoad()) &&
         none_of(MI.all_uses(), MayChange);
}

const MachineMemOperand *homeOf(const MachineInstr &MI) {
  int Object = 0;
  bool IsPlain = MI.canFoldAsLoad() || MI.getMF()->getSubtarget().getInstrInfo()->isLoadFromStackSlot(MI, Object);
  return IsPlain && MI.hasOneMemOperand() && MI.isDereferenceableInvariantLoad() ? MI.memoperands().front() : nullptr;
}

/// As in `undef %1.sub_32bit = MOV32r0 implicit-def %1`, where it speaks of liveness and writes nothing of its own.
bool onlyMarksWhole(const MachineOperand &MO, const TargetRegisterInfo &TRI) {
  return MO.isDef() && MO.isImplicit() && any_of(MO.getParent()->defs(), [&](const MachineOperand &Result) {
           return Result.isReg() && Result.getReg() && TRI.regsOverlap(Result.getReg(), MO.getReg());
         });
}

} // namespace

bool isFollowed(const MachineOperand &MO, const MachineRegisterInfo &MRI) {
  return MO.isReg() && MO.getReg() && (MO.getReg().isVirtual() || !MRI.isReserved(MO.getReg()));
}

const MachineOperand *copiedBy(const MachineInstr &MI) {
  if (!MI.isCopyLike())
    return nullptr;
  const MachineRegisterInfo &MRI = MI.getMF()->getRegInfo();
  const MachineOperand &Source = MI.getOperand(MI.isCopy() ? 1 : 2);
  return isFollowed(MI.getOperand(0), MRI) && isFollowed(Source, MRI) ? &Source : nullptr;
}

Making Making::of(const MachineInstr &MI) {
  hash_code Look = MI.getOpcode();
  for (const MachineOperand &MO : MI.explicit_uses())
    if (!isFollowed(MO, MI.getMF()->getRegInfo()))
      Look = hash_combine(Look, MO);
  return {Look, numberMadeBy(MI)};
}

Term Making::byte(ArrayRef<Term> Inputs, unsigned Byte) const {
  if (Number && Byte < sizeof(*Number))
    return {Term::Constant, *Number >> Byte * 8 & 0xff};
  hash_code Hash = hash_combine(Look, Byte);
  for (Term Input : Inputs)
    Hash = hash_combine(Hash, Input.Id);
  return {Term::Constant, Hash | 0x100};
}

SentFunction::SentFunction(MachineFunction &MF)
    : Layout(MF), FirstSlot(MF.getFrameInfo().getObjectIndexEnd()), MRI(MF.getRegInfo()) {
  for (MachineBasicBlock *MBB : depth_first(&MF))
    runBlock(*MBB);
  if (MF.getJumpTableInfo())
    JumpTables = MF.getJumpTableInfo()->getJumpTables();
}

void SentFunction::runBlock(MachineBasicBlock &MBB) {
  const TargetRegisterInfo &TRI = *MRI.getTargetRegisterInfo();
  SentBlock &Block = Blocks[&MBB];
  Block.Next = MBB.getNextNode();
  for (const auto &LiveIn : MBB.liveins_dbg())
    Block.LiveIns.append(Layout.of(LiveIn.PhysReg));
  if (MBB.isEHPad()) {
    const uint32_t *Mask = MBB.getBeginClobberMask(&TRI);
    Mask = Mask ? Mask : TRI.getCustomEHPadPreservedMask(*MBB.getParent());
    if (Mask)
      Block.AtEntry.destroyUnpreserved(Mask, nullptr);
    for (Cell Byte : Block.LiveIns)
      Block.AtEntry.write({{Byte}, {}, {}}, Term{Term::Landed, Byte}, {}, nullptr);
  }
  Block.AtEnd = Block.AtEntry;
  const MachineInstr *Exit = findEarlyExit(MBB);
  for (const MachineInstr &MI : instructionsWithoutDebug(MBB.begin(), MBB.end(), false)) {
    if (MI.isImplicitDef())
      Block.AtEnd.define(Layout, MI.getOperand(0), {});
    else if (const MachineOperand *Source = copiedBy(MI))
      runCopy(MI, *Source, Block.AtEnd);
    else
      runInstruction(MI, Block.AtEnd);
    if (&MI == Exit) {
      Block.EarlyExit = Numbers[&MI];
      Block.AtEarlyExit = Block.AtEnd;
    }
  }
  for (const MachineBasicBlock *To : MBB.successors()) {
    if (Exit && leadsTo(*Exit, *To))
      Block.EarlySuccessors.push_back(To);
    Block.Successors.push_back(To);
    Blocks[To].Predecessors.push_back(&MBB);
  }
}

/// LLVM counts on the zeros above a value to come along with a copy of it, without saying so.
void SentFunction::runCopy(const MachineInstr &MI, const MachineOperand &Source, Contents &Now) {
  Place From = Layout.placeOf(Source), To = Layout.placeOf(MI.getOperand(0));
  Terms Bytes = Source.isUndef() ? Terms() : Now.read(From.Bytes), Above;
  bool IsWhole =
      !Source.getSubReg() && Bytes.size() >= 4 && Bytes.size() == Layout.of(registerOfCell(From.Bytes.back())).size();
  if (IsWhole && (MI.isSubregToReg() || To.Bytes.size() == Bytes.size()))
    for (Term Byte : Now.read(From.Above))
      (Bytes.size() < To.Bytes.size() ? Bytes : Above).push_back(Byte.ifZero());
  Now.write(To, Bytes, Above, nullptr);
}

void SentFunction::runInstruction(const MachineInstr &MI, Contents &Now) {
  unsigned Number = Numbers[&MI] = Instructions.size();
  SentInstruction &Sent = Instructions.emplace_back();
  Sent.Block = MI.getParent();
  Sent.Name = MI.getMF()->getSubtarget().getInstrInfo()->getName(MI.getOpcode());
  Sent.Adds = sumOf(MI);
  Sent.Home = homeOf(MI);
  if (isPure(MI))
    Sent.Pure = Making::of(MI);
  size_t MostRead = truncates(MI) ? Layout.placeOf(MI.getOperand(0)).Bytes.size() : SIZE_MAX;
  for (const MachineOperand &MO : MI.operands()) {
    SentOperand &Own = Sent.Operands.emplace_back(SentOperand{MO, {}});
    if (MO.isReg() && MO.isTied())
      Own.TiedTo = MI.findTiedOperandIdx(MO.getOperandNo());
    if (!isFollowed(MO, MRI) || onlyMarksWhole(MO, *MRI.getTargetRegisterInfo()))
      continue;
    if (MO.isUse() && !MO.isUndef())
      Own.Bytes = Now.read(Layout.placeOf(MO, MostRead).Bytes);
    if (MO.isDef())
      for (size_t Byte : seq(Layout.placeOf(MO).Bytes.size()))
        Own.Bytes.push_back(Term::result(Number, MO.getOperandNo(), Byte));
  }
  for (const MachineOperand &MO : MI.operands())
    if (MO.isRegMask())
      Now.destroyUnpreserved(MO.getRegMask(), nullptr);
  for (const MachineOperand &MO : MI.all_defs())
    if (const Terms &Bytes = Sent.Operands[MO.getOperandNo()].Bytes; !Bytes.empty())
      Now.define(Layout, MO, Bytes);
}

std::optional<Term> SentFunction::asConstant(Term Byte, unsigned Depth) const {
  if (Byte.What == Term::Constant)
    return Byte;
  if (Byte.What != Term::Result || Byte.operand() != 0 || Depth == LongestMaking)
    return std::nullopt;
  const SentInstruction &Sent = Instructions[Byte.sentNumber()];
  if (!Sent.Pure)
    return std::nullopt;
  Terms Inputs;
  for (const auto &[Operand, Bytes, TiedTo] : Sent.Operands)
    for (Term Input : Operand.isReg() && Operand.isUse() ? ArrayRef<Term>(Bytes) : ArrayRef<Term>()) {
      auto Known = Input.isGiven() ? constantOnEntry(Sent.Block, Input, Depth + 1) : asConstant(Input, Depth + 1);
      if (!Known)
        return std::nullopt;
      Inputs.push_back(*Known);
    }
  return Sent.Pure->byte(Inputs, Byte.byte());
}

std::optional<Term> SentFunction::constantOnEntry(const MachineBasicBlock *MBB, Term Given, unsigned Depth) const {
  SmallVector<std::pair<const MachineBasicBlock *, Term>> Pending{{MBB, Given}};
  DenseSet<std::pair<const MachineBasicBlock *, Cell>> Seen;
  std::optional<Term> Found;
  while (!Pending.empty()) {
    auto [To, Wanted] = Pending.pop_back_val();
    if (To->isEntryBlock() && isPhysicalCell(Wanted.Id))
      return std::nullopt;
    for (const MachineBasicBlock *From : Blocks.at(To).Predecessors) {
      Term Held = Blocks.at(From).leavingFor(To).lookUp(Wanted);
      if (Held.isGiven() && Seen.insert({From, Held.Id}).second)
        Pending.push_back({From, Held});
      if (Held.isGiven() || Held.What == Term::Undefined)
        continue;
      std::optional<Term> Known = asConstant(Held, Depth);
      if (!Known || (Found && !(*Found == *Known)))
        return std::nullopt;
      Found = Known;
    }
  }
  return Found;
}

} // namespace spillway
