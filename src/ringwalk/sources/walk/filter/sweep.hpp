// The transitions of the modes from ring to ring, from a Riccati equation (docs/method.md).
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/model/spectrum/mixture.hpp"
#include "ringwalk/parallel/huge_pages.hpp"

namespace ringwalk {

/// Row 0 makes the state at the equator from white noise, and row i + 1 takes it to theta[i]:
/// x ← A x + B w. Both matrices are M×M, by rows, and B is lower triangular; in row 0 it is zero.
class Transitions {
 public:
  Transitions(int order, std::int64_t rows)
      : order_(order),
        rows_(rows),
        entries_(
            std::make_unique<HugePages>(rows * 2 * order * order * std::int64_t{sizeof(Lanes)})) {}

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] std::int64_t rows() const { return rows_; }
  [[nodiscard]] Lanes* a(std::int64_t row) const {
    return entries_->as<Lanes>() + 2 * row * order_ * order_;
  }
  [[nodiscard]] Lanes* b(std::int64_t row) const { return a(row) + order_ * order_; }

 private:
  int order_;
  std::int64_t rows_;
  std::unique_ptr<HugePages> entries_;
};

/// The transitions of each summand. `m` holds any real numbers ≥ 0, and `theta` falls from at
/// most π/2 towards 0. `transitions` is empty, or left from a sweep of other modes, whose memory is
/// then used again; any that are left over stay at its end. `pause` is called before each
/// summand, and may throw.
void sweep(std::span<const Summand> summands, const Lanes& m, std::span<const double> theta,
           std::vector<Transitions>& transitions, const std::function<void()>& pause,
           int noise_version = 1);

}  // namespace ringwalk
