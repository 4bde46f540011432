/* Fractal Perlin noise: table look-ups and many floats live at once. */
#include "../programs/common.h"
#define STB_PERLIN_IMPLEMENTATION
#include <stb/stb_perlin.h>

int main(void) {
  for (int y = 0; y < 24; y++)
    for (int x = 0; x < 24; x++) {
      float heights[] = {stb_perlin_fbm_noise3(x / 7.0f, y / 7.0f, 0.3f, 2, 0.5f, 4),
                         stb_perlin_ridge_noise3(x / 5.0f, 0.6f, y / 5.0f, 2, 0.5f, 1, 3),
                         stb_perlin_noise3_wrap_nonpow2(x / 3.0f, y / 3.0f, 1.5f, 5, 6, 7, 1)};
      absorb(heights, sizeof heights);
    }
  return report();
}
