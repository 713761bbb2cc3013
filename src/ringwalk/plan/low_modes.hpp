// How a walked part with an lmin gets its modes m < lmin (docs/method.md, "Dropping the lowest
// degrees").
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ringwalk/plan/ring_plan.hpp"

namespace ringwalk {

std::int64_t highest_walked_lmin(const Spectrum& spectrum);

/// Those modes come from a harmonic sum up to this degree, at the plan's m_max or at another.
std::int64_t low_mode_degree(const RingPlan& plan, std::optional<std::int64_t> other_m_max = {});
/// That sum's spectrum and noise.
BandPart low_mode_band(const RingPlan& plan, const WalkedPart& part);

/// A bound on the relative error in the variance on a ring, by a fit to exact errors. On a short
/// ring, the fine summands of the modes from lmin up are a little off. Without an lmin, mode 0
/// makes up for that.
double short_ring_error(const RingPlan& plan, const Ring& ring);
/// More than this gets a notice.
inline constexpr double allowed_short_ring_error = 5e-4;

// On a hidden grid's pole those modes are the whole field, and a region has its centre there. The
// harmonic sum can be wrong near it.

/// Whether it is so wrong that these points would show it. They are in degrees, and `closest` is
/// the angle between the closest two, if any differ.
bool points_show_low_modes(const RingPlan& plan, std::span<const double> latitudes,
                           std::span<const double> longitudes, std::optional<double> closest);
/// Changes the parts for which any points could show it, and no others.
void mend_low_modes(RingPlan& plan);

}  // namespace ringwalk
