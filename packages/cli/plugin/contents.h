// What each cell holds at a point of a block, in terms of what the block was given and what its instructions made.
#ifndef SPILLWAY_CONTENTS_H
#define SPILLWAY_CONTENTS_H

#include "cells.h"

namespace spillway {

/// A symbolic byte.
struct Term {
  enum Kind : uint8_t {
    Undefined,
    /// What the cell `Id` held when the block began.
    Given,
    /// The same if that was a known zero, and else undefined.
    GivenZero,
    /// What the unwinder put in the cell `Id`.
    Landed,
    /// A byte of a result of the instruction that was sent as number `sentNumber()`.
    Result,
    /// The same wherever it is made. An `Id` below 256 is the byte itself, and any other is a hash of its making.
    Constant,
  };

  Kind What = Undefined;
  uint64_t Id = 0;
  /// The instruction that put it there, for messages.
  const llvm::MachineInstr *Writer = nullptr;

  static Term zero() { return {Constant, 0}; }
  static Term result(uint64_t Number, uint64_t Operand, uint64_t Byte) {
    return {Result, Number << 32 | Operand << 16 | Byte};
  }

  unsigned sentNumber() const { return Id >> 32; }
  uint16_t operand() const { return Id >> 16; }
  uint16_t byte() const { return Id; }
  bool isGiven() const { return What == Given || What == GivenZero; }
  Term ifZero() const { return isGiven() ? Term{GivenZero, Id} : *this == zero() ? zero() : Term{}; }
  bool operator==(const Term &Other) const { return What == Other.What && Id == Other.Id; }
};

using Terms = llvm::SmallVector<Term, 8>;

class Contents {
public:
  Term read(Cell Byte) const;
  Terms read(llvm::ArrayRef<Cell> Bytes) const;

  /// A term of the next block, in this block's terms.
  Term lookUp(Term Later) const;

  /// Writes `Bytes` from the bottom of the place, and spoils what they do not reach. `Above` goes above it likewise.
  void write(const Place &To, llvm::ArrayRef<Term> Bytes, llvm::ArrayRef<Term> Above, const llvm::MachineInstr *Writer);
  void define(Cells &Layout, const llvm::MachineOperand &Definition, llvm::ArrayRef<Term> Bytes);
  void destroyUnpreserved(const uint32_t *Mask, const llvm::MachineInstr *Writer);

private:
  struct Stamped {
    Term Held;
    unsigned Time;
  };

  llvm::DenseMap<Cell, Stamped> Written;
  /// The last call with each mask, which is cheaper than spoiling every cell that it names.
  llvm::SmallVector<std::pair<const uint32_t *, Stamped>, 2> Calls;
  unsigned Clock = 0;
};

} // namespace spillway

#endif
