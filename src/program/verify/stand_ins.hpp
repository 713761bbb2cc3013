// The simpler designs that verify examines in place of a config's own.
#pragma once

#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// With the maps of the Gaussian field itself: no mean, distribution or clip. Its samples are all
/// independent.
Design gaussian_stand_in(const Design& design);

/// The same with one map for each step. It has the same walks, and for a band with several fields
/// the spectrum of the strongest map. Amplitudes are left out.
Design scalar_stand_in(const Design& design);

}  // namespace ringwalk
