// The tail of a walk on a reduced grid, as a source of its own.
#pragma once

#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// As plan_walk().
SourcePlan plan_ring_tail(const RingPlan& plan, std::size_t part, std::int64_t series);

}  // namespace ringwalk
