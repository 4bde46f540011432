// nanoflann builds a k-d tree and searches it: recursion over floats.
#include "../programs/common-cpp.h"
#include <nanoflann.hpp>

struct Cloud {
  float points[2000][3];
  size_t kdtree_get_point_count() const { return 2000; }
  float kdtree_get_pt(size_t index, size_t axis) const { return points[index][axis]; }
  template <class Box> bool kdtree_get_bbox(Box &) const { return false; }
};

int main() {
  static Cloud cloud;
  for (auto &point : cloud.points)
    for (float &coordinate : point) coordinate = next_random() % 4096;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Cloud>, Cloud, 3> tree(3, cloud);
  for (int query = 0; query < 600; query++) {
    uint32_t nearest[6];
    float distances[6];
    tree.knnSearch(cloud.points[query], 6, nearest, distances);
    absorb(nearest, sizeof nearest);
  }
  return report();
}
