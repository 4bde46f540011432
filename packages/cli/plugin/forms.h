// The other forms that an instruction can take. LLVM has no way to ask, so they are found by trying them on a copy.
#ifndef SPILLWAY_FORMS_H
#define SPILLWAY_FORMS_H

#include "words.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/CodeGen/MachineFunction.h"

namespace spillway {

/// What an operand accesses and needs when it is in memory, with its tied partner or its repetitions.
struct MemoryForm {
  unsigned Position;
  unsigned Size;
  unsigned Alignment;

  bool operator==(const MemoryForm &Other) const {
    return std::tie(Position, Size, Alignment) == std::tie(Other.Position, Other.Size, Other.Alignment);
  }
};

struct Forms {
  llvm::SmallVector<MemoryForm, 2> InMemory;
  /// A tied use and the use that may take its place.
  int Commutable[2] = {None, None};
};

/// Instructions of one shape have the same forms, in any function of the module.
using KnownForms = llvm::DenseMap<llvm::hash_code, Forms>;

/// Folds operands into stand-in stack objects of just their size, which is what LLVM's hook wants to see.
class Folder {
public:
  explicit Folder(llvm::MachineFunction &MF) : MF(MF) {}
  Folder(const Folder &) = delete;
  Folder &operator=(const Folder &) = delete;
  ~Folder();

  const Forms &formsOf(llvm::MachineInstr &MI, KnownForms &Known);

  /// Inserts the memory form before `MI`, whose virtual operands it spoils, or returns null. `Address` is the position
  /// of the stand-in.
  llvm::MachineInstr *fold(llvm::MachineInstr &MI, const MemoryForm &Form, unsigned &Address);

private:
  llvm::SmallVector<MemoryForm, 2> tryFolding(llvm::MachineInstr &MI);
  bool commutesAlike(llvm::MachineInstr &MI, unsigned Tied, unsigned Other, const Forms &Own);
  int standIn(unsigned Size, unsigned Alignment);

  llvm::MachineFunction &MF;
  llvm::SmallDenseMap<std::pair<unsigned, unsigned>, int> StandIns;
};

} // namespace spillway

#endif
