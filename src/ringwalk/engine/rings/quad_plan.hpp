// The passes and the order of a transform by quad_fft().
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/kernels/quad_fft.hpp"

namespace ringwalk {

struct QuadPlan {
  /// Whether a length is over 1 and has no prime factor above 5.
  static bool suits(std::int64_t length);

  explicit QuadPlan(std::int64_t length);

  std::vector<FftPass> passes;
  std::vector<std::int32_t> places;  // of each frequency, in the digit-reversed order
};

}  // namespace ringwalk
