// The algebra of the sweep: what an interval's transfer matrix does to R, A and Q (docs/method.md).
#pragma once

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/kernels/transfer.hpp"

namespace ringwalk {

/// M×M matrices, by rows. With θ0 any earlier stop of the sweep, x(θ0) | x(θ) ~ N(a x(θ), q).
struct Riccati {
  int order;    ///< M
  double rate;  ///< sets the units of r, as in Interval; a and q are in plain units
  Lanes* r;
  Lanes* a;
  Lanes* q;
};

/// Moves θ across an interval, given its transfer_matrix().
void riccati_update(const Interval& interval, const Lanes* transfer, Riccati& state);

/// `factor` receives `scale` times the lower Cholesky factor of q, which may be singular.
void noise_factor(const Riccati& state, double scale, Lanes* factor);

}  // namespace ringwalk
