// The layers of a field, and the Gaussian spectrum behind lognormal ones.
#pragma once

#include "ringwalk/model/field.hpp"

namespace ringwalk {

// Both serve the constructor of Field.

/// Settles the field's layers, which a cross spectrum implies, and gives each term of its spectrum
/// its LayerFactor. Throws InputError if the two do not go together.
void settle_layers(Field& field);

/// Takes the field's spectrum for that of its lognormal maps, and puts that of their logarithms in
/// its place. Throws InputError if there is none.
void solve_for_logarithms(Field& field);

}  // namespace ringwalk
