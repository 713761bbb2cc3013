// The paper's source of modes: a walk from the equator to both poles.
#pragma once

#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// For plan.walks[part], in a series of this many steps in time. Keeps a reference to the plan.
SourcePlan plan_walk(const RingPlan& plan, std::size_t part, std::int64_t series);

}  // namespace ringwalk
