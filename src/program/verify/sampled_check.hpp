// Compares maps from the real pipeline with the moments that its coefficients imply.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "program/verify/implied.hpp"
#include "ringwalk/engine/pipeline/pipeline.hpp"

namespace ringwalk {

/// The maps to be drawn: each sample at one step in time, and again after each lag.
struct Sampling {
  Range samples;
  std::int64_t step = 0;
  std::vector<std::int64_t> lags{};

  [[nodiscard]] std::int64_t maps() const { return samples.size() * (std::ssize(lags) + 1); }
};

struct SampledCheck {
  std::vector<double> covariances;  ///< the mean product of each pair, at the first step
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

/// Collective. The pipeline makes a Gaussian field of mean zero. `progress` gets the maps so far.
SampledCheck check_by_sampling(Pipeline& pipeline, const Sampling& sampling,
                               std::span<const PixelPair> pairs,
                               std::span<const PartMoments> expected,
                               const std::function<void(double)>& progress = {});

}  // namespace ringwalk
