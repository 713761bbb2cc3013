// The set-up of a filter, shared among all ranks and threads, whoever owns the modes.
#pragma once

#include <vector>

#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/sources/walk/filter/panel.hpp"

namespace ringwalk {

/// Collective. The panels that this rank's strips lie in, in order.
std::vector<Panel> fit_panels(const RingPlan& plan, const Tail& tail, Progression own,
                              const Ranks& world, Team& team);

}  // namespace ringwalk
