// How a walked part with an lmin gets its modes m < lmin (docs/method.md, "Dropping the lowest
// degrees").
#pragma once

#include <cstdint>
#include <optional>

#include "ringwalk/plan/ring_plan.hpp"

namespace ringwalk {

std::int64_t highest_walked_lmin(const Spectrum& spectrum);

/// Those modes come from a harmonic sum up to this degree, at the plan's m_max or at another.
std::int64_t low_mode_degree(const RingPlan& plan, std::optional<std::int64_t> other_m_max = {});
/// That sum's spectrum and noise.
BandPart low_mode_band(const RingPlan& plan, const WalkedPart& part);

/// On a hidden grid's pole those modes are the whole field, and a region has its centre there. This
/// changes the parts for which the harmonic sum would be wrong there, and no others.
void mend_low_modes_at_pole(RingPlan& plan);

}  // namespace ringwalk
