// RapidJSON parses a document and writes it again: recursive descent, inlined deeply.
#include "../programs/common-cpp.h"
#include "../programs/json-text.h"
#include <rapidjson/prettywriter.h>
#include <rapidjson/reader.h>
#include <rapidjson/stringbuffer.h>

int main() {
  const char *text = make_json(200);
  for (int round = 0; round < 4; round++) {
    rapidjson::StringStream input(text);
    rapidjson::StringBuffer written;
    rapidjson::PrettyWriter<rapidjson::StringBuffer> writer(written);
    if (rapidjson::Reader().Parse(input, writer).IsError()) return 1;
    if (round == 0) absorb(written.GetString(), written.GetSize());
  }
  return report();
}
