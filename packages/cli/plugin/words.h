// Messages are sequences of 32-bit words in the host's byte order.
#ifndef SPILLWAY_WORDS_H
#define SPILLWAY_WORDS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/ErrorHandling.h"
#include <cstring>
#include <vector>

namespace spillway {

constexpr int32_t None = -1;

inline size_t wordsFor(size_t Bytes) { return (Bytes + 3) / 4; }

struct WordWriter {
  std::vector<int32_t> Words;

  template <typename... Numbers> void put(Numbers... Each) { (Words.push_back(static_cast<int32_t>(Each)), ...); }

  void putText(llvm::StringRef Text) {
    put(Text.size());
    size_t Start = Words.size();
    Words.resize(Start + wordsFor(Text.size()));
    llvm::copy(Text, reinterpret_cast<char *>(Words.data() + Start));
  }

  template <typename Range> void putList(const Range &Items) {
    size_t Count = reserve();
    for (auto Item : Items)
      putCounted(Count, Item);
  }

  /// Leaves a zero to be changed later, and returns its place.
  size_t reserve() {
    put(0);
    return Words.size() - 1;
  }

  template <typename... Numbers> void putCounted(size_t Count, Numbers... Each) {
    ++Words[Count];
    put(Each...);
  }

  void append(const WordWriter &Other) { Words.insert(Words.end(), Other.Words.begin(), Other.Words.end()); }
};

class WordReader {
public:
  explicit WordReader(llvm::ArrayRef<int32_t> Words) : Rest(Words) {}

  bool atEnd() const { return Rest.empty(); }
  int32_t next() { return take(1).front(); }

  llvm::StringRef nextText() {
    size_t Length = static_cast<uint32_t>(next());
    return {reinterpret_cast<const char *>(take(wordsFor(Length)).data()), Length};
  }

private:
  llvm::ArrayRef<int32_t> take(size_t Count) {
    if (Count > Rest.size())
      llvm::reportFatalUsageError("spillway: the server's reply is cut short");
    llvm::ArrayRef<int32_t> Taken = Rest.take_front(Count);
    Rest = Rest.drop_front(Count);
    return Taken;
  }

  llvm::ArrayRef<int32_t> Rest;
};

} // namespace spillway

#endif
