// For `spillway describe`: -regalloc=spillway-describe prints what LLVM knows of the machine's registers, as the JSON
// of src/describe/facts.ts. It allocates nothing, so it is for one function without virtual registers.
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/RegAllocRegistry.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetLowering.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/Support/JSON.h"
#include "llvm/Target/TargetMachine.h"

using namespace llvm;

namespace spillway {
namespace {

/// How many opcodes, other than calls, name a register implicitly.
struct ImplicitMentions {
  int Writers = 0, Readers = 0, Comparisons = 0, Branches = 0;
};

class TargetDescriber {
public:
  explicit TargetDescriber(const MachineFunction &MF)
      : MF(MF), TRI(*MF.getSubtarget().getRegisterInfo()), TLI(*MF.getSubtarget().getTargetLowering()), Out(outs()) {}

  void describe() {
    const Triple &Machine = MF.getTarget().getTargetTriple();
    Out.objectBegin();
    Out.attribute("triple", Machine.str());
    Out.attribute("architecture", Triple::getArchTypeName(Machine.getArch()));
    Out.attribute("stackAlignment", MF.getSubtarget().getFrameLowering()->getStackAlign().value());
    Out.attribute("stackPointer", TLI.getStackPointerRegisterToSaveRestore().id());
    Out.attribute("frameRegister", TRI.getFrameRegister(MF).id());
    Out.attribute("returnAddress", TRI.getRARegister().id());
    Out.attributeArray("calleeSaved", [&] {
      for (const MCPhysReg *Saved = TRI.getCalleeSavedRegs(&MF); Saved && *Saved; ++Saved)
        Out.value(*Saved);
    });
    Out.attributeArray("registers", [&] { describeRegisters(); });
    Out.attributeArray("classes", [&] {
      BitVector Stored = findStoredClasses();
      for (const TargetRegisterClass *Class : TRI.regclasses())
        if (Class->isAllocatable())
          describeClass(*Class, Stored.test(Class->getID()));
    });
    Out.objectEnd();
  }

private:
  std::vector<ImplicitMentions> countMentions() const {
    const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
    std::vector<ImplicitMentions> Counts(TRI.getNumRegs());
    for (unsigned Opcode = 0; Opcode < TII.getNumOpcodes(); ++Opcode) {
      const MCInstrDesc &Desc = TII.get(Opcode);
      if (Desc.isCall())
        continue;
      for (MCPhysReg Reg : Desc.implicit_defs()) {
        ++Counts[Reg].Writers;
        Counts[Reg].Comparisons += Desc.isCompare();
      }
      for (MCPhysReg Reg : Desc.implicit_uses()) {
        ++Counts[Reg].Readers;
        Counts[Reg].Branches += Desc.isConditionalBranch() && !is_contained(Desc.implicit_defs(), Reg);
      }
    }
    return Counts;
  }

  BitVector findStoredClasses() const {
    const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
    BitVector Stored(TRI.getNumRegClasses());
    for (unsigned Opcode = TargetOpcode::GENERIC_OP_END + 1; Opcode < TII.getNumOpcodes(); ++Opcode) {
      const MCInstrDesc &Desc = TII.get(Opcode);
      if (!Desc.mayStore() || Desc.mayLoad() || Desc.getNumDefs() > 0)
        continue;
      for (unsigned Index = 0; Index < Desc.getNumOperands(); ++Index)
        if (const TargetRegisterClass *Class = TII.getRegClass(Desc, Index))
          Stored.set(Class->getID());
    }
    return Stored;
  }

  void describeRegisters() {
    std::vector<ImplicitMentions> Counts = countMentions();
    BitVector Reserved = TRI.getReservedRegs(MF);
    const uint32_t *Mask = TRI.getCallPreservedMask(MF, CallingConv::C);
    for (unsigned Reg = 0; Reg < TRI.getNumRegs(); ++Reg) {
      Out.objectBegin();
      Out.attribute("name", StringRef(TRI.getName(Reg)).lower());
      Out.attribute("isReserved", Reserved.test(Reg));
      Out.attribute("survivesCalls", Reg != 0 && Mask && !MachineOperand::clobbersPhysReg(Mask, Reg));
      Out.attribute("writers", Counts[Reg].Writers);
      Out.attribute("readers", Counts[Reg].Readers);
      Out.attribute("comparisons", Counts[Reg].Comparisons);
      Out.attribute("branches", Counts[Reg].Branches);
      Out.attributeArray("subregisters", [&] {
        if (Reg != 0)
          describeSubregisters(Reg);
      });
      Out.objectEnd();
    }
  }

  void describeSubregisters(MCRegister Reg) {
    for (MCSubRegIndexIterator Sub(Reg, &TRI); Sub.isValid(); ++Sub) {
      Out.objectBegin();
      Out.attribute("register", Sub.getSubReg().id());
      Out.attribute("firstBit", static_cast<int16_t>(TRI.getSubRegIdxOffset(Sub.getSubRegIndex())));
      Out.attribute("bits", static_cast<int16_t>(TRI.getSubRegIdxSize(Sub.getSubRegIndex())));
      Out.objectEnd();
    }
  }

  void describeClass(const TargetRegisterClass &Class, bool IsStored) {
    Out.objectBegin();
    Out.attribute("name", StringRef(TRI.getRegClassName(&Class)).lower());
    Out.attribute("spillSize", TRI.getSpillSize(Class));
    Out.attribute("spillAlignment", TRI.getSpillAlign(Class).value());
    Out.attribute("isStored", IsStored);
    Out.attributeArray("order", [&] {
      for (MCPhysReg Member : Class.getRawAllocationOrder(MF))
        Out.value(Member);
    });
    Out.attributeArray("types", [&] {
      for (const auto *Each = TRI.legalclasstypes_begin(Class); *Each != MVT::Other; ++Each) {
        MVT Type(*Each);
        bool IsLegal = Type != MVT::Untyped && TLI.isTypeLegal(Type);
        Out.objectBegin();
        Out.attribute("name", EVT(Type).getEVTString());
        Out.attribute("isScalable", Type.isScalableVT());
        Out.attribute("isLegal", IsLegal);
        Out.attribute("isHome", IsLegal && TLI.getRegClassFor(Type) == &Class);
        Out.objectEnd();
      }
    });
    Out.objectEnd();
  }

  const MachineFunction &MF;
  const TargetRegisterInfo &TRI;
  const TargetLowering &TLI;
  json::OStream Out;
};

class DescribeTarget : public MachineFunctionPass {
public:
  static inline char ID = 0;

  DescribeTarget() : MachineFunctionPass(ID) {}

  bool runOnMachineFunction(MachineFunction &MF) override {
    TargetDescriber(MF).describe();
    return false;
  }
};

RegisterRegAlloc Describing("spillway-describe", "Print the machine's registers as JSON",
                            []() -> FunctionPass * { return new DescribeTarget(); });

} // namespace
} // namespace spillway
