// The moments that a harmonic sum implies.
#pragma once

#include <cstdint>
#include <span>

#include "program/verify/moments.hpp"
#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {

/// Adds this rank's share of these modes, by a recurrence for λ_lm that has nothing in
/// common with the generator's.
void add_harmonic_modes(const RingPlan& plan, std::span<const double> power, Range modes,
                        const Ranks& world, FourierSum& sum);

/// Adds this rank's share of what the covariances gain when one of their two factors λ_lm comes
/// from the generator's Legendre kernel. Where that would take more than about a second for all the
/// modes m < `modes`, it takes some, evenly spread.
void add_kernel_error(const RingPlan& plan, std::span<const double> power, std::int64_t modes,
                      const Ranks& world, FourierSum& sum);

}  // namespace ringwalk
