// The sources of a design, and the work that they make. Nothing else names them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/parallel/decomposition.hpp"
#include "ringwalk/parallel/sharing.hpp"
#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// In the order in which they add. Each sample is a series of `series` steps in time. The plans
/// keep a reference to the design.
std::vector<SourcePlan> plan_sources(const Design& design, std::int64_t series);

/// Which source serves which parts of the spectrum, for the user.
std::string describe_sources(const Design& design);

Workload workload_of(const Design& design, const Ensemble& ensemble, const Sharing& sharing);

/// Throws InputError if `sharing` does not suit so many ranks.
void check_sharing(const Sharing& sharing, int ranks);

Decomposition decompose(const Workload& work, const Machine& machine, const Sharing& sharing);

/// A machine of such nodes as this one.
Machine machine_of(int ranks, int ranks_per_node, const Sharing& sharing);

}  // namespace ringwalk
