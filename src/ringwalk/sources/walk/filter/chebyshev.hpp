// Chebyshev interpolation on lane_count nodes.
#pragma once

#include <array>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk::chebyshev {

using Basis = std::array<Lanes, lane_count>;

/// The zeros of T_16, mapped to [low, high].
Lanes nodes(double low, double high);

/// T_0 ... T_15 at x, which lies in [low, high].
Basis polynomials(const Lanes& x, double low, double high);

/// The coefficients of the interpolant are Σ_node value[node] · analysis()[node].
const Basis& analysis();

}  // namespace ringwalk::chebyshev
