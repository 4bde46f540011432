/* Makes the mesh of a voxel landscape: long branching functions over packed bits. */
#include "../programs/common.h"
#define STBVOX_CONFIG_MODE 0
#define STB_VOXEL_RENDER_IMPLEMENTATION
#include <stb/stb_voxel_render.h>

enum { SIDE = 18 };

int main(void) {
  static unsigned char blocks[SIDE][SIDE][SIDE], lighting[SIDE][SIDE][SIDE], textures[256];
  static uint32_t mesh[1 << 16];
  static stbvox_mesh_maker maker;
  for (int x = 0; x < SIDE; x++)
    for (int y = 0; y < SIDE; y++)
      for (int z = 0, height = 4 + next_random() % 9; z < SIDE; z++) {
        blocks[x][y][z] = z < height ? 1 + next_random() % 3 : 0;
        lighting[x][y][z] = z < height ? 0 : 255;
      }
  for (int kind = 0; kind < 256; kind++) textures[kind] = kind * 7;
  stbvox_init_mesh_maker(&maker);
  stbvox_input_description *input = stbvox_get_input_description(&maker);
  input->blocktype = &blocks[1][1][1];
  input->lighting = &lighting[1][1][1];
  input->block_tex1 = textures;
  stbvox_set_input_stride(&maker, SIDE * SIDE, SIDE);
  for (int round = 0; round < 4; round++) {
    stbvox_reset_buffers(&maker);
    stbvox_set_buffer(&maker, 0, 0, mesh, sizeof mesh);
    stbvox_set_input_range(&maker, 0, 0, 0, SIDE - 2, SIDE - 2, SIDE - 2);
    if (!stbvox_make_mesh(&maker) || stbvox_get_quad_count(&maker, 0) == 0) return 1;
  }
  absorb(mesh, stbvox_get_quad_count(&maker, 0) * stbvox_get_buffer_size_per_quad(&maker, 0));
  return report();
}
