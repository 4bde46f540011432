/* Reachability on a changing grid: union-find in nested loops. */
#include "../programs/common.h"
#define STBCC_GRID_COUNT_X_LOG2 7
#define STBCC_GRID_COUNT_Y_LOG2 7
#define STB_CONNECTED_COMPONENTS_IMPLEMENTATION
#include <stb/stb_connected_components.h>

enum { SIDE = 128 };

int main(void) {
  static unsigned char walls[SIDE * SIDE];
  stbcc_grid *grid = calloc(1, stbcc_grid_sizeof());
  for (int i = 0; i < SIDE * SIDE; i++) walls[i] = next_random() % 100 < 35;
  stbcc_init_grid(grid, walls, SIDE, SIDE);
  for (int change = 0; change < 12; change++) {
    uint32_t place = next_random();
    stbcc_update_grid(grid, place % SIDE, place / SIDE % SIDE, change % 2);
    for (int query = 0; query < 200; query++) {
      uint32_t from = next_random(), to = next_random();
      uint8_t connected = stbcc_query_grid_node_connection(grid, from % SIDE, from / SIDE % SIDE, to % SIDE, to / SIDE % SIDE);
      absorb(&connected, 1);
    }
  }
  return report();
}
