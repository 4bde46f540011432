// Counts words in a robin-map, and ranks them with pdqsort.
#include "../programs/common-cpp.h"
#include <pdqsort.h>
#include <tsl/robin_map.h>
#include <vector>

int main() {
  tsl::robin_map<std::string, int> counts;
  for (int i = 0; i < 6000; i++) {
    std::string word = std::to_string(next_random() % 2500);
    if (++counts[word] == 5) counts.erase(word);
  }
  std::vector<std::pair<std::string, int>> ranked(counts.begin(), counts.end());
  pdqsort(ranked.begin(), ranked.end());
  for (const auto &entry : ranked) absorb(entry.first);
  std::vector<uint32_t> numbers(6000);
  for (uint32_t &number : numbers) number = next_random();
  pdqsort(numbers.begin(), numbers.end());
  absorb(numbers.data(), 1000);
  return report();
}
