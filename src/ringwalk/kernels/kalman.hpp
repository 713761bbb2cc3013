// One update of a Kalman filter that observes g = Σ x_0 over the summands. It carries a factor L of
// the covariance Σ, and only rotates it: in a sum of smooth fields, σ² lies far below Σ's rounding.
//
// There, K magnifies the rounding of all that comes before it. The field's law does not suffer, but
// the map of a seed moves: by 1e-9 for ν = 3.5 and κ = 10 on 1024 rings. To keep released maps, the
// order of operations is therefore pinned, here and in the sweep of the modes that are so smooth.
#pragma once

#include <span>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

struct KalmanUpdate {
  /// x ← A x + B w. Both are M×M, by rows; B is lower triangular.
  struct Summand {
    int order;
    const Lanes* a;
    const Lanes* b;
  };
  std::span<const Summand> summands;
  int size;        ///< the sum of the orders
  Lanes* factor;   ///< L: (size, size), of which the lower triangle counts
  Lanes* scratch;  ///< (size, size)
  Lanes* k;        ///< receives K: (size)
};

/// With P = A Σ Aᵀ + B Bᵀ and white variance τ added to g: returns g's deviation σ, sets K to the
/// covariance of x and g over σ, and moves Σ to P − K Kᵀ.
Lanes kalman_update(const KalmanUpdate& update, const Lanes& tau);

}  // namespace ringwalk
