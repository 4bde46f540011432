#include "contents.h"

using namespace llvm;

namespace spillway {
namespace {

/// A narrower write leaves the rest of its register alone, unless the processor is known to clear it.
constexpr size_t LeastWholeWrite = 4;

} // namespace

Term Contents::read(Cell Byte) const {
  Stamped Last = Written.lookup_or(Byte, Stamped{{Term::Given, Byte}, 0});
  for (const auto &[Mask, Call] : Calls)
    if (Call.Time > Last.Time && isPhysicalCell(Byte) && MachineOperand::clobbersPhysReg(Mask, registerOfCell(Byte)))
      return Call.Held;
  return Last.Held;
}

Terms Contents::read(ArrayRef<Cell> Bytes) const {
  return Terms(map_range(Bytes, [&](Cell Byte) { return read(Byte); }));
}

Term Contents::lookUp(Term Later) const {
  if (!Later.isGiven())
    return Later;
  Term Held = read(Later.Id);
  Held.Writer = Held.Writer ? Held.Writer : Later.Writer;
  return Later.What == Term::GivenZero ? Held.ifZero() : Held;
}

void Contents::write(const Place &To, ArrayRef<Term> Bytes, ArrayRef<Term> Above, const MachineInstr *Writer) {
  ++Clock;
  auto Fill = [&](ArrayRef<Cell> Range, ArrayRef<Term> Given) {
    for (auto [Index, Byte] : enumerate(Range)) {
      Term Held = Index < Given.size() ? Given[Index] : Term{};
      Written[Byte] = {{Held.What, Held.Id, Writer}, Clock};
    }
  };
  Fill(To.Spoiled, {});
  Fill(To.Bytes, Bytes);
  if (To.Bytes.size() >= LeastWholeWrite || !Above.empty())
    Fill(To.Above, Above);
}

void Contents::define(Cells &Layout, const MachineOperand &Definition, ArrayRef<Term> Bytes) {
  Place To = Layout.placeOf(Definition);
  bool Clears = !To.Above.empty() && !Definition.getParent()->isImplicitDef() && Layout.clearsAbove(Definition);
  write(To, Bytes, Terms(Clears ? To.Above.size() : 0, Term::zero()), Definition.getParent());
}

void Contents::destroyUnpreserved(const uint32_t *Mask, const MachineInstr *Writer) {
  erase_if(Calls, [&](const auto &Call) { return Call.first == Mask; });
  Calls.push_back({Mask, {{Term::Undefined, 0, Writer}, ++Clock}});
}

} // namespace spillway
