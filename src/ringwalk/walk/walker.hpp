// Walks one rank's modes from the equator to both poles, a block of steps at a time.
#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/filter/filter.hpp"
#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

class Walker {
 public:
  /// Keeps a reference to the filter.
  Walker(const Design& design, const Filter& filter, std::int64_t most_samples);

  /// Draws the states of these samples at the equator.
  void start(Range samples);

  /// Takes the next steps. `rows` is indexed by (step, sample, hemisphere), and each row receives
  /// all of this rank's modes.
  void walk(Range steps, std::span<std::complex<double>* const> rows);

 private:
  // A walk is one sample in one hemisphere.
  ComplexLanes* state(std::size_t strip, std::int64_t walk);
  void take_step(std::size_t strip, std::int64_t first_walk, const ComplexLanes* noise,
                 std::span<std::complex<double>* const> rows, std::size_t column);

  const Filter& filter_;
  std::uint64_t seed_;
  std::vector<int> orders_;
  int state_size_;
  Range samples_;
  std::vector<ComplexLanes> states_;  // (strip, walk, component and derivative)
  std::vector<Lanes> gains_;
  std::vector<Draw> draws_;
  std::vector<ComplexLanes> noise_;
  std::vector<ComplexLanes> scratch_;
};

}  // namespace ringwalk
