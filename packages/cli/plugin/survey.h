#ifndef SPILLWAY_SURVEY_H
#define SPILLWAY_SURVEY_H

#include "llvm/CodeGen/TargetPassConfig.h"

namespace spillway {

/// Adds a pass that measures finished code, whichever allocator made it, and appends a line of JSON to `Path` for each
/// function. packages/cli/src/compare/measure.ts reads them.
void addSurvey(llvm::TargetPassConfig &Passes, llvm::StringRef Path);

} // namespace spillway

#endif
