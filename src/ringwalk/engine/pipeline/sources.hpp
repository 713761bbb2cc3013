// The sources of a plan, and the work that they make. Nothing else names them.
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/parallel/decomposition.hpp"
#include "ringwalk/parallel/sharing.hpp"
#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// In the order in which they add. Each sample is a series of `series` steps in time. The sources
/// keep a reference to the plan.
std::vector<SourcePlan> plan_sources(const RingPlan& plan, std::int64_t series);

Workload workload_of(const RingPlan& plan, const Ensemble& ensemble, const Sharing& sharing);

/// Throws InputError if `sharing` does not suit so many ranks.
void check_sharing(const Sharing& sharing, int ranks);

Decomposition decompose(const Workload& work, const Machine& machine, const Sharing& sharing);

/// A machine of such nodes as this one.
Machine machine_of(int ranks, int ranks_per_node, const Sharing& sharing);

}  // namespace ringwalk
