/* Decodes a sound from Debian's sound-theme-freedesktop: bit streams, codebooks and transforms. */
#include "../programs/common.h"
#include <alloca.h>
#define STB_VORBIS_NO_STDIO
#define STB_VORBIS_NO_PUSHDATA_API
#include <stb/stb_vorbis.h>

static const unsigned char sound[] = {
#embed "/usr/share/sounds/freedesktop/stereo/bell.oga"
};

int main(void) {
  int channels, rate;
  short *samples;
  int count = stb_vorbis_decode_memory(sound, sizeof sound, &channels, &rate, &samples);
  if (count <= 0) return 1;
  absorb(samples, count * channels * sizeof *samples);
  return report();
}
