// Eigen's blocked product and small inverses: unrolled kernels that fill the vector registers.
#include "../programs/common-cpp.h"
#include <eigen3/Eigen/Core>
#include <eigen3/Eigen/LU>

int main() {
  Eigen::MatrixXf left(61, 61), right(61, 61), product(61, 61);
  for (int i = 0; i < left.size(); i++) {
    left(i) = next_random() % 200 / 64.0f;
    right(i) = next_random() % 200 / 64.0f;
  }
  product.noalias() = left * right;
  absorb(product.data(), product.size() * sizeof(float));
  Eigen::Matrix4d sum = Eigen::Matrix4d::Zero();
  for (int i = 0; i < 57 * 20; i++) {
    Eigen::Matrix4d block = left.block<4, 4>(i % 57, i / 57).cast<double>() + 9 * Eigen::Matrix4d::Identity();
    sum += block.inverse() * block.transpose();
  }
  absorb(sum.data(), sizeof sum);
  return report();
}
