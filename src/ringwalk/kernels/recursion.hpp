// The loops that run for every mode on every ring: the gains, the walk and the tail's noise.
#pragma once

#include <array>
#include <complex>
#include <span>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

/// gains[g] = Σ_n series[n · gains.size() + g] · basis[n]
void expand_series(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains);

/// Several walks across some ring pairs. A walk is one map in one hemisphere, and on each ring
/// y = A x, g = Σ y_0 + σ w over the summands, and x = y + K w.
struct Advance {
  std::span<const int> orders;  ///< M of each summand
  std::size_t pairs;
  std::size_t walks;
  const Lanes* gains;  ///< (ring pair, gain): σ, then for each summand A (M×M, by rows) and K (M)
  const Lanes* amplitude;             ///< multiplies g
  ComplexLanes* states;               ///< x: (walk, the sum of the orders)
  const ComplexLanes* noise;          ///< w: (map, ring pair, hemisphere)
  ComplexLanes* scratch;              ///< (walk, ring pair)
  std::complex<double>* const* rows;  ///< (ring pair, walk): each receives g at `column` onward
  std::size_t row_stride;             ///< from one ring pair to the next
  std::size_t column;
};

void advance(const Advance& run);

/// Adds factor · w to g on one ring pair, with a complex factor for each hemisphere. `noise` is
/// (map, hemisphere), with `noise_stride` from map to map, and `rows` is (walk).
void add_noise(const std::array<ComplexLanes, 2>& factors, const ComplexLanes* noise,
               std::size_t noise_stride, std::span<std::complex<double>* const> rows,
               std::size_t column);

}  // namespace ringwalk
