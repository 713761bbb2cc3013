// The two loops that run for every mode on every ring: expanding the gains, and taking a step.
#pragma once

#include <array>
#include <complex>
#include <span>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

/// gains[g] = Σ_n series[n · gains.size() + g] · basis[n]
void expand_series(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains);

/// One step of one sample in both hemispheres: y = A x, g = Σ y_0 + σ w, x = y + K w.
struct Advance {
  std::span<const int> orders;  ///< M of each component
  const Lanes* gains;           ///< σ, then for each component A (M×M, by rows) and K (M)
  const Lanes* amplitude;       ///< multiplies g
  const ComplexLanes* noise;    ///< w: north, south
  ComplexLanes* state;          ///< x: all components of the north, then of the south
  std::array<std::complex<double>*, 2> modes;  ///< receive lane_count values of g each
};

void advance(const Advance& step);

}  // namespace ringwalk
