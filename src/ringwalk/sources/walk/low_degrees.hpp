// A source that takes the degrees below lmin out of a walk of all modes, on a polar cap
// (docs/method.md, "Dropping the lowest degrees").
#pragma once

#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// For plan.walks[part], which walks its low modes, in a series of this many steps in time.
SourcePlan plan_low_degree_removal(const RingPlan& plan, std::size_t part, std::int64_t series);

}  // namespace ringwalk
