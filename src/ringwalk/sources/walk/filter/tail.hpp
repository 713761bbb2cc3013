// The variance that is not walked: the modes above a ring's last, the fine components of all modes,
// and the highest degrees of the modes below lmin. All are taken for independent from ring to ring
// (docs/method.md, "The tail").
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/plan/design.hpp"
#include "ringwalk/sources/walk/filter/remainder.hpp"

namespace ringwalk {

class Tail {
 public:
  /// That of design.walks[part]. Keeps a reference to the design.
  explicit Tail(const Design& design, std::size_t part = 0);

  [[nodiscard]] const WalkedPart& part() const { return part_; }

  /// What the modes beyond the step's last add to E|c|² of these Fourier bins, 0 to N/2, on one
  /// side of a step. Smooth in the bin, except between those of that mode and the next. Needs the
  /// tail to be on.
  [[nodiscard]] Lanes bin_variance(std::int64_t step, int side, const Lanes& bin) const;

  /// τ: the white variance that the walk adds to these modes of one panel on a step's rings.
  [[nodiscard]] Lanes walked_variance(std::int64_t step, const Lanes& m) const;

 private:
  const Design& design_;
  const WalkedPart& part_;
  std::optional<Remainder> remainder_;
  std::vector<std::array<Lanes, 2>>
      series_;  // for each step and side, the Chebyshev series of F(m)^¼ in √m
};

}  // namespace ringwalk
