/* Renders glyphs of a font from Debian's fonts-dejavu-core: floats, linked lists and recursion. */
#include "../programs/common.h"
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_truetype.h>

static const unsigned char font_file[] = {
#embed "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf"
};

int main(void) {
  stbtt_fontinfo font;
  if (!stbtt_InitFont(&font, font_file, 0)) return 1;
  float scale = stbtt_ScaleForPixelHeight(&font, 28);
  for (int code = '!'; code <= '~'; code++) {
    int width, height;
    unsigned char *bitmap = stbtt_GetCodepointBitmap(&font, scale, scale, code, &width, &height, NULL, NULL);
    absorb(bitmap, width * height);
    stbtt_FreeBitmap(bitmap, NULL);
  }
  return report();
}
