#ifndef SPILLWAY_VERIFY_H
#define SPILLWAY_VERIFY_H

#include "reply.h"
#include "sent.h"

namespace spillway {

/// Proves that every instruction that was sent still reads the same bytes, on every path.
llvm::Error verifyEmitted(llvm::MachineFunction &MF, SentFunction &Sent, const Derivations &Derived);

} // namespace spillway

#endif
