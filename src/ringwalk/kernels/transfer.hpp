// The loop that dominates set-up: the transfer matrix of Y′ = (H + D cot θ) Y over one interval.
#pragma once

#include <span>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

/// State x_q is in units of rate^q, and its costate λ_q in units of rate^(2M−1−q).
struct Interval {
  double from;  ///< θ
  double to;    ///< at most 1.25 from, and at most a few 1/rate further
  double rate;  ///< a bound on how fast any solution grows with θ
};

/// Which columns of the transfer matrix are summed as series. Deriving the rest from two is up to M
/// times as fast, but leaves the small entries outside T12 only as precise as the large ones. That
/// is enough if no solution grows far more slowly than `rate`. Without fused multiply-adds, every
/// instruction set gives the same bits.
enum class SummedColumns { all_columns, two_columns, all_unfused };

/// `m` is sorted, either way. `differences` holds d_q for q < M; `transfer` receives 2M×2M entries,
/// by rows.
void transfer_matrix(const Interval& interval, const Lanes& m, std::span<const Lanes> differences,
                     SummedColumns summed, Lanes* transfer);

}  // namespace ringwalk
