// The harmonic coefficients of a design's maps, in healpy's order and convention.
#pragma once

#include <complex>
#include <cstdint>
#include <span>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// How many coefficients one field has up to lmax.
constexpr std::int64_t alm_count(std::int64_t lmax) { return (lmax + 1) * (lmax + 2) / 2; }

/// Throws InputError unless every part has a band limit, and returns the highest.
std::int64_t alm_lmax(const Design& design);

/// Fills `out` as (map, coefficient), cut or padded with zeros to `lmax`. A map's component stands
/// for its field: T, E and B, or ψ and χ. The coefficients are those of the Gaussian field, before
/// its mean and distribution.
void draw_alm(const Design& design, std::uint64_t seed, const Ensemble& ensemble, std::int64_t lmax,
              std::span<std::complex<double>> out);

}  // namespace ringwalk
