#include "survey.h"
#include "llvm/CodeGen/MachineBlockFrequencyInfo.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace spillway {
namespace {

class Survey : public MachineFunctionPass {
public:
  static inline char ID = 0;

  explicit Survey(StringRef Path) : MachineFunctionPass(ID), Path(Path) {}

  StringRef getPassName() const override { return "Spillway Survey"; }

  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    Usage.setPreservesAll();
    Usage.addRequired<MachineBlockFrequencyInfoWrapperPass>();
    MachineFunctionPass::getAnalysisUsage(Usage);
  }

  bool runOnMachineFunction(MachineFunction &MF) override {
    const MachineBlockFrequencyInfo &Frequencies = getAnalysis<MachineBlockFrequencyInfoWrapperPass>().getMBFI();
    double Instructions = 0, Accesses = 0;
    for (const MachineBasicBlock &MBB : MF) {
      double Frequency = Frequencies.getBlockFreqRelativeToEntryBlock(&MBB);
      for (const MachineInstr &MI : MBB.instrs()) {
        if (MI.isMetaInstruction() || MI.isBundle())
          continue;
        Instructions += Frequency;
        if (!MI.isCall(MachineInstr::IgnoreBundle))
          Accesses += Frequency * (MI.mayLoad(MachineInstr::IgnoreBundle) + MI.mayStore(MachineInstr::IgnoreBundle));
      }
    }
    auto AsJson = [](StringRef Text) { return json::isUTF8(Text) ? Text.str() : json::fixUTF8(Text); };
    std::error_code Failure;
    raw_fd_ostream Out(Path, Failure, sys::fs::OF_Append);
    if (Failure)
      MF.getFunction().getContext().emitError("spillway: cannot write " + Path + ": " + Failure.message());
    else
      Out << json::Value(json::Object{{"symbol", AsJson(GlobalValue::dropLLVMManglingEscape(MF.getName()))},
                                      {"name", AsJson(demangle(MF.getName()))},
                                      {"frame", MF.getFrameInfo().getStackSize()},
                                      {"instructions", Instructions},
                                      {"accesses", Accesses}})
          << '\n';
    return false;
  }

private:
  std::string Path;
};

} // namespace

void addSurvey(TargetPassConfig &Passes, StringRef Path) { Passes.insertPass(&StackMapLivenessID, new Survey(Path)); }

} // namespace spillway
