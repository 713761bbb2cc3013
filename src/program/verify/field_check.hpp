// What verify checks of layers and components, beyond what it checks of any scalar field.
#pragma once

#include "program/verify/sampled_check.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

inline constexpr double allowed_factor_error = 1e-9;

/// The largest error in a correlation that the factors imply, between layers or between fields at
/// one l.
double factor_error(const Design& design);

/// Collective. Tests sums and differences of two layers or components in the real maps of a
/// gaussian_stand_in(), at the sampling's first step. `pixel` is one that is not masked.
SampledCheck sample_fields(const Design& design, const Sampling& sampling, std::int64_t pixel,
                           const Ranks& world);

}  // namespace ringwalk
