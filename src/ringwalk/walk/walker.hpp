// Walks one rank's modes from the equator to both poles, a block of steps at a time.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/filter/filter.hpp"
#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

class Walker {
 public:
  /// Where the modes of one sample at one step go, in the north and in the south.
  using Rows = std::array<std::complex<double>*, 2>;

  /// Keeps a reference to the filter.
  Walker(const Design& design, const Filter& filter, std::int64_t most_samples);

  /// Draws the states of these samples at the equator.
  void start(Range samples);

  /// Takes the next steps. `rows` is indexed by (step, sample), and each row holds all own modes.
  void walk(Range steps, std::span<const Rows> rows);

 private:
  ComplexLanes* state(std::size_t strip, std::int64_t sample);

  const Filter& filter_;
  std::uint64_t seed_;
  std::vector<int> orders_;
  int state_size_;
  Range samples_;
  std::vector<ComplexLanes> states_;  // (strip, sample, hemisphere, component and derivative)
  std::vector<Lanes> gains_;
  std::vector<Draw> draws_;
  std::vector<ComplexLanes> noise_;
};

}  // namespace ringwalk
