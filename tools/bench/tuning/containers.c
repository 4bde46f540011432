/* Hash maps and growing arrays: short functions and many calls. */
#include "../programs/common.h"
#define STB_DS_IMPLEMENTATION
#include <stb/stb_ds.h>

int main(void) {
  struct { uint32_t key, value; } *visits = NULL;
  struct { char *key; uint32_t value; } *names = NULL;
  uint32_t *removed = NULL;
  sh_new_arena(names);
  for (uint32_t step = 1; step <= 6000; step++) {
    uint32_t key = next_random() % 1500, seen = stbds_hmget(visits, key);
    if (seen < 3) {
      stbds_hmput(visits, key, seen + 1);
    } else {
      stbds_hmdel(visits, key);
      arrput(removed, key);
    }
    char name[] = {'a' + key % 26, 'a' + key / 26 % 26, '0' + seen, 0};
    shput(names, name, step);
  }
  absorb(removed, arrlen(removed) * sizeof *removed);
  for (int i = 0; i < shlen(names); i++) absorb(&names[i].value, sizeof names[i].value);
  return report();
}
