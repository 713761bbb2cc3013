// The transitions of the modes from ring to ring, from a Riccati equation (docs/method.md).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/spectrum/mixture.hpp"

namespace ringwalk {

/// Row 0 makes the state at the equator from white noise, and row i + 1 takes it to theta[i]:
/// x ← A x + B w. Both matrices are M×M, by rows, and B is lower triangular; in row 0 it is zero.
class Transitions {
 public:
  Transitions(int order, std::int64_t rows)
      : order_(order), entries_(static_cast<std::size_t>(rows) * 2 * order * order) {}

  [[nodiscard]] int order() const { return order_; }
  Lanes* a(std::int64_t row) { return &entries_[2 * row * order_ * order_]; }
  Lanes* b(std::int64_t row) { return a(row) + order_ * order_; }
  [[nodiscard]] const Lanes* a(std::int64_t row) const {
    return &entries_[2 * row * order_ * order_];
  }
  [[nodiscard]] const Lanes* b(std::int64_t row) const { return a(row) + order_ * order_; }

 private:
  int order_;
  std::vector<Lanes> entries_;
};

/// `m` holds any real numbers ≥ 0, and `theta` falls from at most π/2 towards 0.
Transitions sweep(const Component& component, const Lanes& m, std::span<const double> theta);

}  // namespace ringwalk
