// The harmonic sum as a source of modes. It takes any C_l up to a band limit, in O(n³).
#pragma once

#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// For all of the plan's bands, in a series of this many steps in time.
SourcePlan plan_bands(const RingPlan& plan, std::int64_t series);

/// For the modes m < lmin of plan.walks[part], which a walk cannot make.
SourcePlan plan_low_modes(const RingPlan& plan, std::size_t part, std::int64_t series);

}  // namespace ringwalk
