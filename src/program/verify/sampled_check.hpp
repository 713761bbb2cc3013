// Compares maps from the real engine with the moments that its coefficients imply.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "program/verify/exact_check.hpp"
#include "ringwalk/parallel/sharing.hpp"

namespace ringwalk {

/// The maps to be drawn: each sample at one step in time, and again after each lag.
struct Sampling {
  Range samples;
  std::int64_t step = 0;
  std::vector<std::int64_t> lags{};
  std::uint64_t seed = 0;
  Sharing sharing{};

  [[nodiscard]] std::int64_t maps() const { return samples.size() * (std::ssize(lags) + 1); }
};

struct SampledCheck {
  std::vector<double> covariances;  ///< the mean product of each probe, at the first step
  double largest_deviation;  ///< in standard deviations of a normal with the same tail probability
  double threshold;          ///< which a faultless generator passes all but once in a million runs

  [[nodiscard]] bool passed() const { return largest_deviation <= threshold; }
  /// Takes the other's verdict if that is nearer to failing.
  void add(const SampledCheck& other) {
    if (other.largest_deviation - other.threshold <= largest_deviation - threshold) return;
    largest_deviation = other.largest_deviation;
    threshold = other.threshold;
  }
};

/// Tests sums of so many squares, each of which should be that of a unit normal.
SampledCheck judge_squares(std::span<const double> sums, std::int64_t samples);

/// Collective. The design is the scalar_stand_in() that `exact` has examined. `progress` gets the
/// number of maps so far.
SampledCheck check_by_sampling(const Design& design, const Sampling& sampling,
                               const ExactCheck& exact, const Ranks& world,
                               const std::function<void(double)>& progress = {});

}  // namespace ringwalk
