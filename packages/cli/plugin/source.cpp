#include "source.h"
#include "debug-info.h"
#include "llvm/CodeGen/MachineOptimizationRemarkEmitter.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfoMetadata.h"

using namespace llvm;

namespace spillway {
namespace {

/// The name under which LLVM's own allocator remarks on spills.
constexpr const char *RemarkingPass = "regalloc";

std::string constantOperands(const MachineInstr &MI) {
  std::string Text;
  raw_string_ostream Out(Text);
  ListSeparator Comma;
  for (const MachineOperand &MO : MI.explicit_operands())
    if (!MI.isDebugInstr() && !MO.isReg() && !MO.isRegMask() && !MO.isMetadata())
      MO.print(Out << Comma, MI.getMF()->getSubtarget().getRegisterInfo());
  return Text;
}

} // namespace

bool wantsRemarks(const MachineFunction &MF) {
  LLVMContext &Context = MF.getFunction().getContext();
  return Context.getLLVMRemarkStreamer() || Context.getDiagHandlerPtr()->isMissedOptRemarkEnabled(RemarkingPass);
}

void describeSource(MachineFunction &MF, ArrayRef<Position> Positions, WordWriter &Out) {
  DenseMap<const DIFile *, int> FileNumbers;
  DenseMap<const MachineInstr *, int> PositionOf;
  WordWriter Files, Code;
  auto PutPlace = [&](const DIFile *File, unsigned Line) {
    if (File && FileNumbers.try_emplace(File, FileNumbers.size()).second) {
      Files.putText(File->getDirectory());
      Files.putText(File->getFilename());
    }
    Code.put(File ? FileNumbers[File] : None, Line);
  };

  const DISubprogram *Own = MF.getFunction().getSubprogram();
  Code.putText(demangle(MF.getName()));
  PutPlace(Own ? Own->getFile() : nullptr, Own ? Own->getLine() : 0);
  Code.put(Positions.size());
  for (auto [Index, At] : enumerate(Positions)) {
    const MachineInstr *MI = At.Instruction == At.Block->end() ? nullptr : &*At.Instruction;
    const DILocation *Place = MI ? MI->getDebugLoc().get() : nullptr;
    PositionOf[MI] = static_cast<int>(Index);
    Code.putText(MI ? constantOperands(*MI) : "");
    // The instruction's own line, and then those of the calls that it was inlined through.
    size_t Count = Code.reserve();
    for (; Place; Place = Place->getInlinedAt()) {
      ++Code.Words[Count];
      PutPlace(Place->getFile(), Place->getLine());
    }
  }
  size_t Count = Code.reserve();
  forEachVariable(MF, [&](const DILocalVariable &Variable, const MachineOperand &Holder) {
    if (auto Found = PositionOf.find(Holder.getParent()); Found != PositionOf.end()) {
      Code.putCounted(Count, Found->second, Holder.getOperandNo());
      Code.putText(Variable.getName());
    }
  });
  Out.put(FileNumbers.size());
  Out.append(Files);
  Out.append(Code);
}

void emitRemarks(MachineFunction &MF, ArrayRef<Position> Positions, WordReader &In) {
  MachineOptimizationRemarkEmitter Emitter(MF, nullptr);
  for (int Count = In.next(); Count > 0; --Count) {
    size_t Index = In.next();
    const Position *At = Index < Positions.size() ? &Positions[Index] : nullptr;
    DebugLoc Place = At && At->Instruction != At->Block->end() ? At->Instruction->getDebugLoc() : DebugLoc();
    DiagnosticLocation Where = Place ? DiagnosticLocation(Place) : DiagnosticLocation(MF.getFunction().getSubprogram());
    MachineOptimizationRemarkMissed Remark(RemarkingPass, In.nextText(), Where, At ? At->Block : &MF.front());
    for (int Parts = In.next(); Parts > 0; --Parts) {
      StringRef Key = In.nextText();
      Remark << DiagnosticInfoOptimizationBase::Argument(Key, In.nextText());
    }
    Emitter.emit(Remark);
  }
}

} // namespace spillway
