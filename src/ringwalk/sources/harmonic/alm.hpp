// The harmonic coefficients of a design's maps, in healpy's order and convention.
#pragma once

#include <complex>
#include <cstdint>
#include <span>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// Of one field, up to design.lmax(). Throws InputError unless every part has a band limit.
std::int64_t alm_count(const Design& design);

/// Fills `out` as (map, coefficient), where a map's component stands for its field: T, E and B, or
/// ψ and χ. They are those of the Gaussian field, before its mean and distribution.
void draw_alm(const Design& design, const Ensemble& ensemble, std::span<std::complex<double>> out);

}  // namespace ringwalk
