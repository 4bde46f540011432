/* Splits a C library into tokens: one large switch with many early exits. */
#include "../programs/common.h"
#define STB_C_LEXER_IMPLEMENTATION
#include <stb/stb_c_lexer.h>

static const char text[] = {
#embed "/usr/include/stb/stb_vorbis.h"
    , 0};

int main(void) {
  static char strings[4096];
  stb_lexer lexer;
  stb_c_lexer_init(&lexer, text, text + sizeof text - 1, strings, sizeof strings);
  while (stb_c_lexer_get_token(&lexer) && lexer.token != CLEX_parse_error) {
    uint16_t token = lexer.token;
    absorb(&token, sizeof token);
  }
  return report();
}
