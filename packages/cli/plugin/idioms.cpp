#include "idioms.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/CodeGen/MachineConstantPool.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/IR/Constants.h"

using namespace llvm;

namespace spillway {
namespace {

StringRef opcodeName(const MachineInstr &MI) {
  return MI.getMF()->getSubtarget().getInstrInfo()->getName(MI.getOpcode());
}

/// Whether it is `To ^= From`, unshifted and unconditional.
bool isExclusiveOr(const MachineInstr *MI, Register To, Register From) {
  constexpr int64_t Always = 14;
  StringRef Name = MI ? opcodeName(*MI) : "";
  bool IsPlain = Name == "XOR" || Name == "EORRdRr" ||
                 ((Name == "EORWrs" || Name == "EORXrs") && MI->getOperand(3).getImm() == 0) ||
                 (Name == "t2EORrr" && MI->getOperand(3).getImm() == Always && !MI->getOperand(5).getReg());
  return IsPlain && To != From && MI->getOperand(0).getReg() == To && MI->getOperand(1).getReg() == To &&
         MI->getOperand(2).getReg() == From;
}

std::optional<Sum> addressOf(const MachineInstr &MI) {
  enum { Base = 1, Scale, Index, Displacement, Segment };
  if (!MI.getOperand(Base).isReg() || !MI.getOperand(Displacement).isImm() || MI.getOperand(Segment).getReg())
    return std::nullopt;
  Sum Found{{}, MI.getOperand(Displacement).getImm()};
  if (MI.getOperand(Base).getReg())
    Found.Addends.push_back({Base, 1});
  if (MI.getOperand(Index).getReg())
    Found.Addends.push_back({Index, MI.getOperand(Scale).getImm()});
  return Found;
}

} // namespace

std::optional<uint32_t> numberMadeBy(const MachineInstr &MI) {
  StringRef Name = opcodeName(MI);
  if (Name == "MOV32ri" || Name == "tMOVi8") {
    const MachineOperand &Number = MI.getOperand(Name == "MOV32ri" ? 1 : 2);
    return Number.isImm() ? std::optional<uint32_t>(Number.getImm()) : std::nullopt;
  }
  if (Name == "tLDRpci" && MI.getOperand(1).isCPI()) {
    const MachineConstantPoolEntry &Entry = MI.getMF()->getConstantPool()->getConstants()[MI.getOperand(1).getIndex()];
    const auto *Number = Entry.isMachineConstantPoolEntry() ? nullptr : dyn_cast<ConstantInt>(Entry.Val.ConstVal);
    return Number ? std::optional<uint32_t>(Number->getZExtValue()) : std::nullopt;
  }
  return StringSwitch<std::optional<uint32_t>>(Name)
      .Case("MOV32r0", 0U)
      .Case("MOV32r1", 1U)
      .Case("MOV32r_1", ~0U)
      .Default(std::nullopt);
}

unsigned swapLength(const MachineInstr &MI) {
  if (MI.getNumExplicitOperands() < 3 || !all_of(seq(3), [&](int Index) { return MI.getOperand(Index).isReg(); }))
    return 0;
  Register First = MI.getOperand(0).getReg();
  if (opcodeName(MI) == "XCHG32rr" || opcodeName(MI) == "XCHG64rr")
    return First == MI.getOperand(2).getReg() && MI.getOperand(1).getReg() == MI.getOperand(3).getReg();
  Register Second = MI.getOperand(2).getReg();
  const MachineInstr *Next = MI.getNextNode();
  bool Swaps = isExclusiveOr(&MI, First, Second) && isExclusiveOr(Next, Second, First) &&
               isExclusiveOr(Next->getNextNode(), First, Second);
  return Swaps ? 3 : 0;
}

bool truncates(const MachineInstr &MI) { return opcodeName(MI).starts_with("LEA64_"); }

std::optional<Sum> sumOf(const MachineInstr &MI) {
  StringRef Name = opcodeName(MI);
  if (Name == "LEA32r" || Name == "LEA64r" || Name == "LEA64_32r")
    return addressOf(MI);
  StringRef Operation = Name.take_front(3), Form = Name.substr(3);
  if (!Form.consume_front("32") && !Form.consume_front("64"))
    return std::nullopt;
  Form.consume_back("_DB");
  if (Operation == "ADD" && Form == "rr")
    return Sum{{{1, 1}, {2, 1}}, 0};
  if ((Operation == "INC" || Operation == "DEC") && Form == "r")
    return Sum{{{1, 1}}, Operation == "INC" ? 1 : -1};
  if ((Form != "ri" && Form != "ri32") || !MI.getOperand(2).isImm())
    return std::nullopt;
  int64_t Number = MI.getOperand(2).getImm();
  if (Operation == "SHL" && Number >= 0 && Number < 32)
    return Sum{{{1, int64_t(1) << Number}}, 0};
  return Operation == "ADD" ? std::optional(Sum{{{1, 1}}, Number}) : std::nullopt;
}

} // namespace spillway
