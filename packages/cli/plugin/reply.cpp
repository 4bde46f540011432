#include "reply.h"
#include "llvm/CodeGen/MachineConstantPool.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/MachineJumpTableInfo.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetLowering.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/Constants.h"

using namespace llvm;

namespace spillway {
namespace {

enum class Command {
  NewSlot,
  GoTo,
  GoToEdge,
  JoinEdge,
  Move,
  Store,
  Reload,
  Build,
  Repeat,
  Select,
  SetRegister,
  AddRegister,
  AddImmediate,
  AddConstant,
  SetDebugSlot,
  Commute,
  FoldSlot,
  FoldConstant,
  StandFor,
  Erase,
};

enum RegisterFlag { Defines = 1, Implicit = 2, Undefined = 4, Renamable = 8 };

class Rewriter {
public:
  Rewriter(MachineFunction &MF, ArrayRef<Position> Positions, Folder &Folds, WordReader &In)
      : MF(MF), Frame(MF.getFrameInfo()), TII(*MF.getSubtarget().getInstrInfo()),
        TRI(*MF.getSubtarget().getRegisterInfo()), Positions(Positions), Folds(Folds), In(In) {}

  Derivations run() {
    while (!In.atEnd())
      obey(static_cast<Command>(In.next()));
    for (MachineInstr *MI : Erased) {
      if (MI->shouldUpdateAdditionalCallInfo())
        MF.eraseAdditionalCallInfo(MI);
      MI->eraseFromParent();
    }
    return std::move(Derived);
  }

private:
  void obey(Command What) {
    switch (What) {
    case Command::NewSlot:
      return newSlot();
    case Command::GoTo:
      Cursor = nextPosition();
      return;
    case Command::GoToEdge:
    case Command::JoinEdge:
      return splitEdge(What == Command::JoinEdge);
    case Command::Move:
      return move();
    case Command::Store:
    case Command::Reload:
      return transfer(What == Command::Store);
    case Command::Build:
      Current = BuildMI(*Cursor.Block, Cursor.Instruction, DebugLoc(), TII.get(opcodeNamed(In.nextText())));
      return;
    case Command::Repeat:
      return repeat();
    case Command::Select:
      Current = &*nextPosition().Instruction;
      return;
    case Command::SetRegister:
      return setRegister();
    case Command::AddRegister:
      return addRegister();
    case Command::AddImmediate:
      return Current->addOperand(MachineOperand::CreateImm(In.next()));
    case Command::AddConstant:
      return addConstant();
    case Command::SetDebugSlot:
      return setDebugSlot();
    case Command::Commute:
      return commute();
    case Command::FoldSlot:
    case Command::FoldConstant:
      return fold(What == Command::FoldSlot);
    case Command::StandFor:
      return standFor(*nextPosition().Instruction);
    case Command::Erase:
      return Erased.push_back(&*nextPosition().Instruction);
    }
    fail("the reply has an unknown command");
  }

  [[noreturn]] void fail(const Twine &Cause) const {
    reportFatalUsageError("spillway: internal fault in " + MF.getName() + ": " + Cause);
  }

  const Position &nextPosition() {
    size_t Index = In.next();
    if (Index >= Positions.size())
      fail("the reply names a position that does not exist");
    return Positions[Index];
  }

  /// The frame can be aligned beyond the stack only if the registers for that were set aside before.
  Align attainable(Align Wanted) const {
    return TRI.canRealignStack(MF) ? Wanted : std::min(Wanted, MF.getSubtarget().getFrameLowering()->getStackAlign());
  }

  void newSlot() {
    int Size = In.next();
    Slots.push_back(Frame.CreateSpillStackObject(Size, attainable(Align(In.next()))));
  }

  void splitEdge(bool Joins) {
    MachineBasicBlock *From = nextPosition().Block;
    MachineBasicBlock *To = nextPosition().Block;
    bool FallsThrough = From->isLayoutSuccessor(To);
    MachineBasicBlock *Next = Joins ? Cursor.Block : To;
    MachineBasicBlock *Detour = Next;
    if (!Joins || FallsThrough) {
      Detour = MF.CreateMachineBasicBlock();
      MF.insert(FallsThrough ? To->getIterator() : MF.end(), Detour);
      Detour->setCallFrameSize(To->getCallFrameSize());
      Detour->addSuccessor(Next, BranchProbability::getOne());
      if (Joins || !FallsThrough)
        TII.insertUnconditionalBranch(*Detour, Next, DebugLoc());
    }
    From->ReplaceUsesOfBlockWith(To, Detour);
    for (int Count = In.next(); Count > 0; --Count)
      MF.getJumpTableInfo()->ReplaceMBBInJumpTable(In.next(), To, Detour);
    if (To->isInlineAsmBrIndirectTarget())
      redirectAssembly(*From, *To, *Detour);
    if (!Joins)
      Cursor = {Detour, Detour->begin()};
  }

  static void redirectAssembly(MachineBasicBlock &From, MachineBasicBlock &To, MachineBasicBlock &Detour) {
    for (MachineInstr &MI : From)
      for (MachineOperand &MO : MI.operands())
        if (MI.isInlineAsm() && MO.isMBB() && MO.getMBB() == &To) {
          MO.setMBB(&Detour);
          Detour.setIsInlineAsmBrIndirectTarget();
          Detour.setLabelMustBeEmitted();
        }
  }

  /// A COPY reaches `copyPhysReg` later, after copy propagation has had its turn.
  void move() {
    Current = BuildMI(*Cursor.Block, Cursor.Instruction, DebugLoc(), TII.get(TargetOpcode::COPY));
    addRegister();
    addRegister();
  }

  const TargetRegisterClass &classCarrying(MCRegister Reg, unsigned Size) {
    const TargetRegisterClass *&Found = Carriers[{Reg.id(), Size}];
    if (Found)
      return *Found;
    auto Fills = [&](MVT Type) {
      return Type != MVT::Untyped && Type.getSizeInBits().getKnownMinValue() == Size * 8UL;
    };
    const TargetLowering &TLI = *MF.getSubtarget().getTargetLowering();
    const TargetRegisterClass *Untyped = nullptr;
    for (const TargetRegisterClass *Class : TRI.regclasses()) {
      if (!Class->isAllocatable() || !Class->contains(Reg) || TRI.getSpillSize(*Class) != Size)
        continue;
      for (const auto *Type = TRI.legalclasstypes_begin(*Class); *Type != MVT::Other; ++Type) {
        // Some hooks know the class that instruction selection uses, and none of its subclasses.
        if (Fills(*Type) && TLI.isTypeLegal(MVT(*Type)) && TLI.getRegClassFor(*Type) == Class)
          return *(Found = Class);
        if (Fills(*Type) && (!Found || Found->hasSubClass(Class)))
          Found = Class;
        if (*Type == MVT::Untyped && (!Untyped || Untyped->hasSubClass(Class)))
          Untyped = Class;
      }
    }
    Found = Found ? Found : Untyped;
    if (!Found)
      fail("LLVM has no class that stores " + Twine(Size) + " bytes of " + TRI.getName(Reg));
    return *Found;
  }

  void transfer(bool IsStore) {
    MCRegister Reg = In.next();
    const TargetRegisterClass &Class = classCarrying(Reg, In.next());
    int Slot = Slots.at(In.next());
    // The hooks take the class's alignment for granted wherever it can be had.
    Frame.setObjectAlignment(Slot, std::max(Frame.getObjectAlign(Slot), attainable(TRI.getSpillAlign(Class))));
    if (IsStore)
      TII.storeRegToStackSlot(*Cursor.Block, Cursor.Instruction, Reg, false, Slot, &Class, Register());
    else
      TII.loadRegFromStackSlot(*Cursor.Block, Cursor.Instruction, Reg, Slot, &Class, Register());
    Current = &*std::prev(Cursor.Instruction);
    Current->setDebugLoc(DebugLoc());
    for (MachineOperand &MO : Current->explicit_operands())
      if (MO.isReg() && MO.getReg() == Reg)
        MO.setIsRenamable();
  }

  unsigned opcodeNamed(StringRef Name) {
    auto [Entry, IsNew] = Opcodes.try_emplace(Name, 0);
    while (IsNew && TII.getName(Entry->second) != Name)
      if (++Entry->second == TII.getNumOpcodes())
        fail("the target's description names the opcode " + Name + ", which LLVM does not have");
    return Entry->second;
  }

  void repeat() {
    const MachineInstr &Original = *nextPosition().Instruction;
    Current = &TII.duplicate(*Cursor.Block, Cursor.Instruction, Original);
    if (!Current->isIdenticalTo(Original))
      Derived[Current] = {Current, std::nullopt, std::nullopt, nullptr, &Original};
    if (!Current->isDebugInstr())
      Current->setDebugLoc(DebugLoc());
  }

  void setRegister() {
    MachineOperand &MO = Current->getOperand(In.next());
    MO.setReg(In.next());
    MO.setSubReg(0);
    int Flags = In.next();
    MO.setIsUndef(Flags & Undefined);
    if (MO.getReg())
      MO.setIsRenamable(Flags & Renamable);
  }

  void addRegister() {
    Register Reg = In.next();
    int Flags = In.next();
    MachineOperand MO =
        MachineOperand::CreateReg(Reg, Flags & Defines, Flags & Implicit, false, false, Flags & Undefined);
    if (Flags & Renamable)
      MO.setIsRenamable();
    Current->addOperand(MO);
  }

  void addConstant() {
    Constant *Number = ConstantInt::getSigned(Type::getInt32Ty(MF.getFunction().getContext()), In.next());
    Current->addOperand(MachineOperand::CreateCPI(MF.getConstantPool()->getConstantPoolIndex(Number, Align(4)), 0));
  }

  void setDebugSlot() {
    MachineOperand &MO = Current->getOperand(In.next());
    int Slot = Slots.at(In.next());
    unsigned Size = In.next();
    MO.setSubReg(0);
    if (Current->isDebugPHI()) {
      MO.ChangeToFrameIndex(Slot);
      Current->addOperand(MachineOperand::CreateImm(Size * 8L));
    } else if (Current->isDebugValueList() && Size != MF.getDataLayout().getPointerSize()) {
      // Inside an expression, LLVM reads a whole word from the slot.
      MO.setReg(0);
    } else {
      // The helper goes by register, and other operands may have the same one.
      MO.setReg(MF.getRegInfo().createIncompleteVirtualRegister());
      updateDbgValueForSpill(*Current, Slot, MO.getReg());
    }
  }

  void commute() {
    unsigned Tied = In.next(), Other = In.next();
    if (!TII.commuteInstruction(*Current, false, Tied, Other))
      fail("LLVM refuses to commute " + TII.getName(Current->getOpcode()));
    Derived[Current] = {Current, std::pair(Tied, Other)};
  }

  void fold(bool IsSlot) {
    MemoryForm Form;
    Form.Position = In.next();
    Form.Size = In.next();
    Form.Alignment = In.next();
    bool IsWritten = Current->getOperand(Form.Position).isDef();
    unsigned Address = 0;
    MachineInstr *Folded = Folds.fold(*Current, Form, Address);
    if (!Folded)
      fail("LLVM refuses to fold an operand of " + TII.getName(Current->getOpcode()));
    Derivation How{Current, Derived.lookup(Current).Commuted, Form};
    // The hook has put the stand-in's access last.
    SmallVector<MachineMemOperand *> Accesses(Folded->memoperands().drop_back());
    if (IsSlot) {
      int Slot = Slots.at(In.next());
      Folded->getOperand(Address).setIndex(Slot);
      Accesses.push_back(MF.getMachineMemOperand(MachinePointerInfo::getFixedStack(MF, Slot),
                                                 Folded->memoperands().back()->getFlags(), Form.Size,
                                                 Frame.getObjectAlign(Slot)));
    } else {
      const MachineInstr &Load = *nextPosition().Instruction;
      How.Load = &Load;
      takeAddress(*Folded, Address, Load);
      Accesses.push_back(Load.memoperands().front());
    }
    Folded->setMemRefs(MF, Accesses);
    if (Current->shouldUpdateAdditionalCallInfo())
      MF.moveAdditionalCallInfo(Current, Folded);
    if (unsigned Number = Current->peekDebugInstrNum())
      MF.makeDebugValueSubstitution(
          {Number, 0}, {Folded->getDebugInstrNum(), IsWritten ? MachineFunction::DebugOperandMemNumber : 0});
    Derived[Folded] = How;
    Erased.push_back(std::exchange(Current, Folded));
  }

  /// Gives `MI` the address of `Load`, which is all its explicit operands after the result.
  static void takeAddress(MachineInstr &MI, unsigned Address, const MachineInstr &Load) {
    SmallVector<MachineOperand> Operands(MI.operands());
    for (unsigned Index = 1; Index < Load.getNumExplicitOperands(); ++Index)
      Operands[Address + Index - 1] = Load.getOperand(Index);
    while (MI.getNumOperands() > 0)
      MI.removeOperand(MI.getNumOperands() - 1);
    for (const MachineOperand &MO : Operands)
      MI.addOperand(MO);
  }

  void standFor(MachineInstr &Old) {
    Derived[Current] = {&Old};
    Current->setDebugLoc(Old.getDebugLoc());
    MF.substituteDebugValuesForInst(Old, *Current, 1);
  }

  MachineFunction &MF;
  MachineFrameInfo &Frame;
  const TargetInstrInfo &TII;
  const TargetRegisterInfo &TRI;
  ArrayRef<Position> Positions;
  Folder &Folds;
  WordReader &In;
  Position Cursor{};
  MachineInstr *Current = nullptr;
  std::vector<int> Slots;
  std::vector<MachineInstr *> Erased;
  Derivations Derived;
  DenseMap<std::pair<unsigned, unsigned>, const TargetRegisterClass *> Carriers;
  StringMap<unsigned> Opcodes;
};

} // namespace

Derivations applyReply(MachineFunction &MF, ArrayRef<Position> Positions, Folder &Folds, WordReader &In) {
  return Rewriter(MF, Positions, Folds, In).run();
}

} // namespace spillway
