/* Splits JSON into tokens: a small state machine over bytes. */
#include "../programs/common.h"
#include "../programs/json-text.h"
#define JSMN_PARENT_LINKS
#include <jsmn.h>

int main(void) {
  static jsmntok_t tokens[4000];
  const char *text = make_json(200);
  int count = 0;
  for (int round = 0; round < 6; round++) {
    jsmn_parser parser;
    jsmn_init(&parser);
    count = jsmn_parse(&parser, text, strlen(text), tokens, 4000);
    if (count < 0) return 1;
  }
  for (int i = 0; i < count; i++) absorb(&tokens[i].end, sizeof tokens[i].end);
  return report();
}
