// The variance that is not walked: the modes above a ring's last, the fine summands of all modes,
// and the highest degrees of the modes below lmin. All are taken for independent from ring to ring
// (docs/method.md, "The tail").
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/sources/walk/filter/remainder.hpp"

namespace ringwalk {

class Tail {
 public:
  /// That of plan.walks[part]. Keeps a reference to the plan.
  explicit Tail(const RingPlan& plan, std::size_t part = 0);

  [[nodiscard]] const WalkedPart& part() const { return part_; }

  /// What the modes beyond the ring pair's last add to E|c|² of these Fourier bins, 0 to N/2, on
  /// one side of a ring pair. Smooth in the bin, except between those of that mode and the next.
  /// Needs the tail to be on.
  [[nodiscard]] Lanes bin_variance(std::int64_t pair, int side, const Lanes& bin) const;

  /// τ: the white variance that the walk adds to these modes of one panel on a pair of rings.
  [[nodiscard]] Lanes walked_variance(std::int64_t pair, const Lanes& m) const;

 private:
  const RingPlan& plan_;
  const WalkedPart& part_;
  std::optional<Remainder> remainder_;
  std::vector<std::array<Lanes, 2>>
      series_;  // for each ring pair and side, the Chebyshev series of F(m)^¼ in √m
};

}  // namespace ringwalk
