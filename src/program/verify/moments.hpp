// The second moments of pairs of pixels, and their sum over modes.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "program/verify/probes.hpp"

namespace ringwalk {

/// Of two values a and b of mean zero. Each is summed apart, as rounding hides the semivariance of
/// close pixels in their covariance.
template <class Number>
struct MomentsOf {
  Number covariance{};    ///< E[a conj b]
  Number semivariance{};  ///< ½ E|a − b|²

  MomentsOf& operator+=(const MomentsOf& other) {
    covariance += other.covariance;
    semivariance += other.semivariance;
    return *this;
  }
};
using Moments = MomentsOf<double>;

using TwoRings = std::pair<std::int64_t, std::int64_t>;

/// Turns the moments of modes on pairs of rings into those of pairs of pixels.
class FourierSum {
 public:
  FourierSum(const Grid& grid, std::span<const PixelPair> pairs);

  /// Each once, in ascending order.
  [[nodiscard]] std::span<const TwoRings> joined_rings() const { return joined_rings_; }
  /// Adds the modes ±m, given the moments of g_m on one of the ring pairs.
  void add(std::size_t joined, std::int64_t m, const Moments& mode);

  std::vector<Moments> sums;  ///< for each pair of pixels

 private:
  struct Member {
    std::size_t pair;
    double longitude;
  };
  std::vector<TwoRings> joined_rings_;
  std::vector<std::vector<Member>> members_;
};

}  // namespace ringwalk
