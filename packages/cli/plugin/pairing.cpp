#include "pairing.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace spillway {
namespace {

class Pairer {
public:
  Pairer(const MachineInstr &MI, const SentInstruction &Was, const Derivation &How, FirstFault &Fault)
      : MI(MI), MRI(MI.getMF()->getRegInfo()), TRI(*MRI.getTargetRegisterInfo()),
        TII(*MI.getMF()->getSubtarget().getInstrInfo()), Was(Was), How(How), Fault(Fault) {}

  Pairings pair() {
    if (How.Folded)
      pairFolded(How.Folded->Position);
    else if (How.Source != &MI)
      pairSums();
    else
      pairInPlace();
    checkConstraints();
    return std::move(Pairs);
  }

private:
  /// The operands that were sent, in the order that commuting left them in.
  SmallVector<const SentOperand *> inOrder() const {
    SmallVector<const SentOperand *> Order(make_pointer_range(Was.Operands));
    if (How.Commuted)
      std::swap(Order[How.Commuted->first], Order[How.Commuted->second]);
    return Order;
  }

  void pairInPlace() {
    for (auto [Index, Own] : enumerate(inOrder())) {
      const MachineOperand &MO = MI.getOperand(Index);
      if (!Own->Operand.isReg())
        continue;
      if (!isFollowed(Own->Operand, MRI))
        Fault.unless(MO.getReg() == Own->Operand.getReg(), "operand " + Twine(Index) + " lost its reserved register");
      else
        Pairs.push_back({Own, &MO});
    }
  }

  /// Those that name a physical register keep it. One that the new instruction does not write is not written.
  void pairImplicit() {
    for (const SentOperand &Own : Was.Operands) {
      if (Own.Bytes.empty() || !Own.Operand.isImplicit())
        continue;
      const auto *Same = find_if(MI.implicit_operands(), [&](const MachineOperand &MO) {
        return MO.isReg() && MO.getReg() == Own.Operand.getReg() && MO.isDef() == Own.Operand.isDef();
      });
      if (Same != MI.operands_end())
        Pairs.push_back({&Own, Same});
      else
        Fault.unless(Own.Operand.isDef(), "it lost an implicit input");
    }
  }

  /// LLVM's hook keeps the order of the registers that it leaves.
  void pairFolded(unsigned Position) {
    SmallVector<const SentOperand *> Order = inOrder();
    const MachineOperand &InMemory = Order[Position]->Operand;
    auto Registers = make_filter_range(MI.explicit_operands(), [&](auto &MO) { return isFollowed(MO, MRI); });
    auto Next = Registers.begin();
    for (auto [Index, Own] : enumerate(Order)) {
      const MachineOperand &MO = Own->Operand;
      if (!isFollowed(MO, MRI) || MO.isImplicit())
        continue;
      bool IsRepeated = InMemory.isUse() && Was.Operands[Index].TiedTo == None && MO.isIdenticalTo(InMemory);
      if (Index == Position || IsRepeated || static_cast<int>(Index) == Was.Operands[Position].TiedTo)
        Pairs.push_back({Own, nullptr});
      else if (Next != Registers.end())
        Pairs.push_back({Own, &*Next++});
      else
        Fault.unless(false, "folding lost a register");
    }
    Fault.unless(Next == Registers.end(), "folding added a register");
    pairImplicit();
  }

  void pairSums() {
    std::optional<Sum> Adds = sumOf(MI);
    Pairs.push_back({&Was.Operands[0], &MI.getOperand(0)});
    if (!Adds || !Was.Adds) {
      Fault.unless(false, "it is not known to do what " + Was.Name + " does");
      return;
    }
    auto Left = Was.Adds->Addends;
    for (auto [Operand, Times] : Adds->Addends) {
      auto *Open = find_if(Left, [](auto Addend) { return Addend.second > 0; });
      Open = Open == Left.end() ? Left.begin() : Open;
      Open->second -= Times;
      Pairs.push_back({&Was.Operands[Open->first], &MI.getOperand(Operand)});
    }
    Fault.unless(Adds->Offset == Was.Adds->Offset && all_of(Left, [](auto Addend) { return Addend.second == 0; }),
                 "it is another sum than the " + Was.Name + " that it stands for");
    pairImplicit();
  }

  void checkConstraints() {
    for (auto [Own, MO] : Pairs) {
      if (!MO)
        continue;
      unsigned Index = MO->getOperandNo();
      Fault.unless(MO->getReg().isPhysical() && isFollowed(*MO, MRI),
                   "operand " + Twine(Index) + " has no usable register");
      if (Fault || Own->Operand.getReg().isPhysical())
        continue;
      const TargetRegisterClass *Class = MO->isImplicit() ? nullptr : MI.getRegClassConstraint(Index, &TII, &TRI);
      Fault.unless(!Class || Class->contains(MO->getReg()), "operand " + Twine(Index) + " is outside its class");
      Fault.unless(!MO->isTied() || TRI.regsOverlap(MI.getOperand(MI.findTiedOperandIdx(Index)).getReg(), MO->getReg()),
                   "operand " + Twine(Index) + " is not in the register of the one that it is tied to");
      for (auto [Other, OtherMO] : Pairs)
        Fault.unless(!OtherMO || !MO->isDef() || !OtherMO->isDef() ||
                         Other->Operand.getReg() == Own->Operand.getReg() ||
                         !TRI.regsOverlap(OtherMO->getReg(), MO->getReg()),
                     "two of its results overlap");
    }
  }

  const MachineInstr &MI;
  const MachineRegisterInfo &MRI;
  const TargetRegisterInfo &TRI;
  const TargetInstrInfo &TII;
  const SentInstruction &Was;
  const Derivation &How;
  FirstFault &Fault;
  Pairings Pairs;
};

} // namespace

Pairings pairOperands(const MachineInstr &MI, const SentInstruction &Was, const Derivation &How, FirstFault &Fault) {
  return Pairer(MI, Was, How, Fault).pair();
}

} // namespace spillway
