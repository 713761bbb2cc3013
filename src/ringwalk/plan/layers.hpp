// The layers of a design, and the Gaussian spectrum behind lognormal ones.
#pragma once

#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// Settles the design's layers, which a cross spectrum implies, and gives each term of its spectrum
/// its LayerFactor. Throws InputError if the two do not go together.
void settle_layers(Design& design);

/// Takes the design's spectrum for that of its lognormal maps, and puts that of their logarithms in
/// its place. Throws InputError if there is none.
void solve_for_logarithms(Design& design);

}  // namespace ringwalk
