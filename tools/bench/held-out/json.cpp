// nlohmann/json parses a document and writes it again: containers, strings and exceptions.
#include "../programs/common-cpp.h"
#include "../programs/json-text.h"
#include <nlohmann/json.hpp>

int main() {
  const char *text = make_json(120);
  absorb(nlohmann::json::parse(text).dump(1));
  try {
    absorb(nlohmann::json::parse(text, text + 2000).dump());
  } catch (const nlohmann::json::parse_error &error) {
    absorb(error.what());
  }
  return report();
}
