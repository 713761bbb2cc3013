// The innovations form of the walk, which needs one normal per step whatever the order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/filter/sweep.hpp"
#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

/// A Kalman filter that observes g = Σ x_0 over the components. It carries a factor L of the
/// covariance Σ, and only rotates it: in a sum of smooth fields, σ² lies far below Σ's rounding.
class Innovations {
 public:
  explicit Innovations(std::span<const Transitions> components);

  /// The gains of the next row, laid out as in Advance. `tau` is white variance added to g.
  void next(const Lanes& tau, std::span<Lanes> gains);

 private:
  void predict();
  Lanes observe(const Lanes& tau);
  Lanes& factor(int row, int column) { return factor_[row * size_ + column]; }
  Lanes& noise(int row, int column) { return noise_[row * size_ + column]; }

  std::span<const Transitions> components_;
  std::int64_t row_ = 0;
  int size_ = 0;
  std::vector<int> block_end_;  // for each row of the state, where its component ends
  std::vector<Lanes> factor_;
  std::vector<Lanes> noise_;
  std::vector<Lanes> k_;
};

}  // namespace ringwalk
