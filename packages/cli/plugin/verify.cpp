// Holds the emitted function against the one that was sent, by LLVM's own facts alone. Both are run on symbolic bytes,
// one block at a time. Each input of each instruction gives a claim that two terms are equal. A claim about what a
// block was given becomes one for each of its predecessors, and a claim that was seen before holds by induction:
//
//     sent:     %1 = ADD %0, 1  |  USE %1          wanted: given in %1   -> the result of ADD
//     emitted:  r2 = ADD r0, 1  |  r3 = RELOAD s0  found:  given in s0   -> the result of ADD
//               STORE r2, s0    |  USE r3
//
// The cost is that of the instructions, and for each block that of the bytes that are live into it.
#include "verify.h"
#include "emitted.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"

using namespace llvm;

namespace spillway {
namespace {

/// An edge that was sent, and the new blocks that it now leads through.
struct Route {
  const MachineBasicBlock *From;
  SmallVector<const MachineBasicBlock *, 1> Through;
};

class Verifier {
public:
  Verifier(MachineFunction &MF, SentFunction &Sent, const Derivations &Derived)
      : MF(MF), Sent(Sent), Derived(Derived) {}

  Error verify() {
    BitVector IsEmitted(Sent.Instructions.size());
    for (MachineBasicBlock *MBB : depth_first(&MF)) {
      if (Error Fault = Sent.Blocks.count(MBB) ? findRoutes(*MBB) : checkNewBlock(*MBB))
        return Fault;
      if (Error Fault = runEmitted(*MBB, Sent, Derived, Claims, IsEmitted).moveInto(Emitted[MBB]))
        return Fault;
    }
    for (auto [Number, Was] : enumerate(Sent.Instructions))
      if (!IsEmitted[Number] && !Was.Pure)
        return faultIn(*Was.Block, "its " + Was.Name + " is gone");
    while (!Claims.empty()) {
      Claim Next = Claims.back();
      Claims.pop_back();
      if (!prove(Next))
        return refuted(Next);
    }
    return Error::success();
  }

private:
  static Error faultIn(const MachineBasicBlock &MBB, const Twine &Cause) {
    return createStringError("%bb." + Twine(MBB.getNumber()) + ": " + Cause);
  }

  /// The first block that was sent, on the way from this one.
  const MachineBasicBlock *sentBlockBehind(const MachineBasicBlock *MBB, Route *Taken = nullptr) const {
    for (; MBB && !Sent.Blocks.count(MBB); MBB = MBB->getSingleSuccessor())
      if (Taken)
        Taken->Through.push_back(MBB);
    return MBB;
  }

  static Error checkNewBlock(const MachineBasicBlock &MBB) {
    const MachineBasicBlock *Reached = MBB.getNextNode();
    for (const MachineInstr &MI : MBB.terminators())
      Reached = MI.isUnconditionalBranch() ? MI.getOperand(0).getMBB() : nullptr;
    return Reached && Reached == MBB.getSingleSuccessor() ? Error::success()
                                                          : faultIn(MBB, "it does not go on to its successor");
  }

  /// Each way out must lead where it did, and by the one successor that is on record for that.
  Error findRoutes(MachineBasicBlock &MBB) {
    const SentBlock &Was = Sent.Blocks.at(&MBB);
    SmallPtrSet<const MachineBasicBlock *, 4> Reached;
    for (const MachineBasicBlock *Successor : MBB.successors()) {
      Route Taken{&MBB, {}};
      const MachineBasicBlock *To = sentBlockBehind(Successor, &Taken);
      Reached.insert(To);
      Routes[To].push_back(Taken);
    }
    bool AreSame = Reached == SmallPtrSet<const MachineBasicBlock *, 4>(from_range, Was.Successors);
    auto Compare = [&](const MachineBasicBlock *Old, const MachineBasicBlock *New) {
      AreSame &= !Reached.contains(Old) || (MBB.isSuccessor(New) && sentBlockBehind(New) == Old);
    };
    bool FallsThrough = true;
    for (const MachineInstr &MI : MBB) {
      FallsThrough &= !MI.isBarrier();
      auto Number = Sent.Numbers.find(&MI);
      if (Number == Sent.Numbers.end())
        continue;
      for (auto [Old, New] : zip(Sent.Instructions[Number->second].Operands, MI.operands())) {
        if (New.isMBB())
          Compare(Old.Operand.getMBB(), New.getMBB());
        if (New.isJTI() && MI.isTerminator())
          for (auto [OldCase, NewCase] :
               zip(Sent.JumpTables[New.getIndex()].MBBs, MF.getJumpTableInfo()->getJumpTables()[New.getIndex()].MBBs))
            Compare(OldCase, NewCase);
      }
    }
    if (FallsThrough && Was.Next && !Was.Next->isEHPad())
      Compare(Was.Next, MBB.getNextNode());
    return AreSame ? Error::success() : faultIn(MBB, "it does not lead where it did");
  }

  /// Whether the claim holds, given that those that it adds do.
  bool prove(Claim &Open) {
    auto &[Block, Wanted, Found, Reader, Operand, Byte] = Open;
    bool IsNotLive =
        Wanted.isGiven() && isPhysicalCell(Wanted.Id) && !is_contained(Sent.Blocks.at(Block).LiveIns, Wanted.Id);
    if (Wanted.What == Term::Undefined || IsNotLive || (!Wanted.isGiven() && Wanted == Found))
      return true;
    // A result has no meaning before its block, or for another instruction, unless it is a constant.
    auto Lasting = [&](Term Own) {
      Term Known = Own.isGiven() ? Own : Sent.asConstant(Own).value_or(Term{});
      return Term{Known.What, Known.Id, Own.Writer};
    };
    if (Lasting(Wanted).What == Term::Undefined)
      return false;
    Wanted = Lasting(Wanted);
    Found = Lasting(Found);
    // Even where nothing is found, what is wanted may yet prove to be undefined.
    if (!Wanted.isGiven() && !Found.isGiven())
      return Wanted == Found;
    if (Block->isEntryBlock())
      return Wanted == Found || Wanted.What == Term::GivenZero || (Wanted.isGiven() && !isPhysicalCell(Wanted.Id));
    if (!Seen.insert({Block, Wanted.What << 8 | Found.What, Wanted.Id, Found.Id}).second)
      return true;
    for (const auto &[From, Through] : Routes[Block]) {
      Term Held = Found;
      for (const MachineBasicBlock *Between : reverse(Through))
        Held = Emitted[Between].AtEnd.lookUp(Held);
      const SentBlock &Was = Sent.Blocks.at(From);
      const Contents &Left = is_contained(Was.EarlySuccessors, Block) ? Emitted[From].AtEarlyExit : Emitted[From].AtEnd;
      Claims.push_back({From, Was.leavingFor(Block).lookUp(Wanted), Left.lookUp(Held), Reader, Operand, Byte});
    }
    return true;
  }

  Error refuted(const Claim &False) const {
    std::string Text;
    raw_string_ostream Out(Text);
    Out << "byte " << False.Byte << " of operand " << False.Operand << " is not what was sent";
    if (False.Wanted.What == Term::Result)
      Out << ", a result of " << Sent.Instructions[False.Wanted.sentNumber()].Name;
    Out << ", on the way through " << printMBBReference(*False.Block);
    if (False.Found.Writer)
      Out << "; see " << toString(faultAt(*False.Found.Writer, "it writes there"));
    return faultAt(*False.Reader, Text);
  }

  MachineFunction &MF;
  SentFunction &Sent;
  const Derivations &Derived;
  std::map<const MachineBasicBlock *, EmittedBlock> Emitted;
  DenseMap<const MachineBasicBlock *, SmallVector<Route, 2>> Routes;
  std::vector<Claim> Claims;
  DenseSet<std::tuple<const MachineBasicBlock *, unsigned, uint64_t, uint64_t>> Seen;
};

} // namespace

Error verifyEmitted(MachineFunction &MF, SentFunction &Sent, const Derivations &Derived) {
  if (Error Fault = Verifier(MF, Sent, Derived).verify())
    return createStringError("internal fault in " + MF.getName() +
                             ": the emitted code is wrong: " + toString(std::move(Fault)));
  return Error::success();
}

} // namespace spillway
