// A register allocator for clang, llc and lld that decides nothing: it sends each function to Spillway and carries out
// the reply. Loading it selects it.
#include "chores.h"
#include "connection.h"
#include "reply.h"
#include "source.h"
#include "survey.h"
#include "verify.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/CodeGen/RegAllocRegistry.h"
#include "llvm/CodeGen/TargetPassConfig.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/JSON.h"
#include "llvm/Target/RegisterTargetPassConfigCallback.h"

using namespace llvm;

// A copy of our own would go unnoticed where LLVM's symbols are not global, and greedy would run.
extern template MachinePassRegistry<RegisterRegAlloc::FunctionPassCtor>
    RegisterRegAllocBase<RegisterRegAlloc>::Registry;

namespace spillway {
namespace {

cl::list<std::string> CommandWords("spillway-command", cl::desc("The words that run spillway, one at a time"));
cl::opt<std::string> ServerSocket("spillway-socket", cl::desc("The server's socket; without it, no server is used"));
cl::list<std::string> Settings("spillway-setting", cl::desc("NAME=VALUE, passed on to Spillway"));
cl::opt<std::string> SurveyPath("spillway-survey", cl::desc("A file for measures of each finished function"));
cl::opt<bool> Verifies("spillway-verify", cl::desc("Prove the emitted instructions against those that were sent"));
cl::opt<bool> StandsBy("spillway-stand-by", cl::desc("Leave the allocation to LLVM"));

bool wantsReport() {
  return any_of(Settings, [](StringRef Setting) { return Setting.starts_with("report="); });
}

std::string settingsFor(const Function &F, bool WantsRemarks) {
  auto AsJson = [](StringRef Text) { return json::isUTF8(Text) ? Text.str() : json::fixUTF8(Text); };
  json::Object Object{{"function", AsJson(F.getName())}, {"file", AsJson(F.getParent()->getSourceFileName())}};
  for (StringRef Setting : Settings)
    Object[Setting.split('=').first] = AsJson(Setting.split('=').second);
  if (WantsRemarks)
    Object["remarks"] = true;
  std::string Text;
  raw_string_ostream(Text) << json::Value(std::move(Object));
  return Text;
}

class Allocator : public MachineFunctionPass {
public:
  static inline char ID = 0;

  Allocator() : MachineFunctionPass(ID), Server(CommandWords, ServerSocket) {}

  StringRef getPassName() const override { return "Spillway Register Allocator"; }

  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    Usage.addUsedIfAvailable<VirtRegMapWrapperLegacy>();
    MachineFunctionPass::getAnalysisUsage(Usage);
  }

  MachineFunctionProperties getRequiredProperties() const override { return MachineFunctionProperties().setNoPHIs(); }
  MachineFunctionProperties getClearedProperties() const override { return MachineFunctionProperties().setIsSSA(); }
  MachineFunctionProperties getSetProperties() const override {
    return MachineFunctionProperties().setNoVRegs().setTracksDebugUserValues();
  }

  bool runOnMachineFunction(MachineFunction &MF) override {
    auto *Earlier = getAnalysisIfAvailable<VirtRegMapWrapperLegacy>();
    prepareFunction(MF, Earlier ? &Earlier->getVRM() : nullptr);
    if (HasFailed)
      assignAnyRegisters(MF);
    else if (Error Failure = allocate(MF)) {
      MF.getFunction().getContext().emitError("spillway: " + toString(std::move(Failure)));
      HasFailed = true;
      assignAnyRegisters(MF);
    }
    finishFunction(MF);
    return true;
  }

  bool doFinalization(Module &) override {
    Server.close();
    return false;
  }

private:
  Error allocate(MachineFunction &MF) {
    if (Registers.Words.empty())
      Registers = describeRegisters(MF);
    WordWriter Request;
    bool WantsRemarks = wantsRemarks(MF);
    Request.putText(settingsFor(MF.getFunction(), WantsRemarks));
    Request.append(Registers);
    Folder Folds(MF);
    std::vector<Position> Positions = describeFunction(MF, Folds, Known, Request);
    if (WantsRemarks || wantsReport())
      describeSource(MF, Positions, Request);

    Expected<std::vector<int32_t>> Reply = Server.exchange(Request.Words);
    if (!Reply)
      return createStringError(MF.getName() + ": " + toString(Reply.takeError()));
    WordReader In(*Reply);
    bool IsFailure = In.next() != 0;
    StringRef Text = In.nextText();
    if (IsFailure)
      return createStringError(Text);
    say(Text);
    if (WantsRemarks)
      emitRemarks(MF, Positions, In);
    std::optional<SentFunction> Sent;
    if (Verifies)
      Sent.emplace(MF);
    Derivations Derived = applyReply(MF, Positions, Folds, In);
    return Sent ? verifyEmitted(MF, *Sent, Derived) : Error::success();
  }

  /// Not as warnings, which -Werror would turn against a build that clang accepts.
  void say(StringRef Notices) {
    for (StringRef Notice : split(Notices, '\n'))
      if (!Notice.empty() && Said.insert(Notice).second)
        errs() << ("spillway: note: " + Notice + "\n").str();
  }

  Connection Server;
  WordWriter Registers;
  KnownForms Known;
  StringSet<> Said;
  /// After an error there will be no output, so the remaining functions are only got out of the way.
  bool HasFailed = false;
};

/// Whether Spillway allocates, which it does unless -regalloc asks for another. As the default allocator, and not as
/// one that -regalloc names, it also serves -O0 and leaves the AMX passes in place.
bool takeOver() {
  auto &Options = cl::getRegisteredOptions();
  if (StandsBy || Options["regalloc"]->getNumOccurrences() > 0)
    return false;
  RegisterRegAlloc::setDefault([]() -> FunctionPass * { return new Allocator(); });
  // That analysis would take the debug instructions out of the code, and put them back by LLVM's own live intervals.
  static_cast<cl::opt<bool> *>(Options["live-debug-variables"])->setValue(false);
  return true;
}

RegisterTargetPassConfigCallback Configure([](TargetMachine &, PassManagerBase &, TargetPassConfig *Passes) {
  static const bool HasTakenOver = takeOver();
  if (!SurveyPath.empty())
    addSurvey(*Passes, SurveyPath);
  if (!HasTakenOver)
    return;
  Passes->disablePass(&VirtRegRewriterID);
  Passes->disablePass(&StackSlotColoringID);
});

} // namespace
} // namespace spillway

/// The GNU linkers have no way to load a plugin for LLVM, so this one also passes for a plugin of theirs.
extern "C" int onload(void *) { return 0; }
