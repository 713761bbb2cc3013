// The innovations form of the walk, which needs one normal per ring whatever the order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/kernels/kalman.hpp"
#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/sources/walk/filter/sweep.hpp"

namespace ringwalk {

/// Runs a Kalman filter along the rows of the summands' transitions.
class Innovations {
 public:
  explicit Innovations(std::span<const Transitions> summands);

  /// The gains of the next row, laid out as in Advance. `tau` is white variance added to g.
  void next(const Lanes& tau, std::span<Lanes> gains);

 private:
  std::span<const Transitions> summands_;
  std::int64_t row_ = 0;
  int size_ = 0;
  std::vector<KalmanUpdate::Summand> in_row_;
  std::vector<Lanes> factor_;
  std::vector<Lanes> scratch_;
  std::vector<Lanes> k_;
};

}  // namespace ringwalk
