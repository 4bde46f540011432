/* Skyline packing: pointer chasing with many scalars live at once. */
#include "../programs/common.h"
#define STB_RECT_PACK_IMPLEMENTATION
#include <stb/stb_rect_pack.h>

enum { SIDE = 512, COUNT = 700 };

int main(void) {
  static stbrp_node nodes[SIDE];
  static stbrp_rect rectangles[COUNT];
  for (int heuristic = 0; heuristic < 2; heuristic++) {
    stbrp_context context;
    for (int i = 0; i < COUNT; i++) {
      rectangles[i].w = 3 + next_random() % 30;
      rectangles[i].h = 3 + next_random() % 30;
    }
    stbrp_init_target(&context, SIDE, SIDE, nodes, SIDE);
    stbrp_setup_heuristic(&context, heuristic);
    stbrp_pack_rects(&context, rectangles, COUNT);
    absorb(rectangles, sizeof rectangles);
  }
  return report();
}
