// The moments that a walk's gains and its tail imply.
#pragma once

#include <span>
#include <vector>

#include "program/verify/moments.hpp"
#include "ringwalk/sources/walk/filter/filter.hpp"

namespace ringwalk {

/// Those of g_m as the walk makes it, for the modes of one strip and each pair of rings.
std::vector<MomentsOf<Lanes>> strip_moments(const RingPlan& plan, const Filter& filter,
                                            const Strip& strip, std::span<const TwoRings> pairs);

/// Adds the filter's strips, with the tail of their bins where that is drawn ring by ring.
void add_walk(const RingPlan& plan, const Tail& tail, const Filter& filter, FourierSum& sum);

}  // namespace ringwalk
