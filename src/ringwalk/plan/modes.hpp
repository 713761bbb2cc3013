// How many modes a plan walks, and how far its Matérn fits reach. Both follow the grid's
// resolution, and go further where uneven rings would be too rough (docs/method.md, "Uneven
// rings").
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {

/// The m_max that suits the grid's resolution.
std::int64_t resolution_m_max(const Spectrum& spectrum, const Grid& grid, int noise_version);
/// The walked parts, fitted for the grid's resolution.
std::vector<WalkedPart> resolution_walks(const RingPlan& plan);

/// Whether the plan's own fits reach further than those.
bool has_refined_fits(const RingPlan& plan);

/// Takes a plan with the walks of its resolution. Where its rings would be too rough, this raises
/// an m_max that was not given, if that is cheap, and refines the fits; it returns a notice of any
/// error that remains. The fits depend on the resulting m_max, never on whether it was given.
std::optional<std::string> raise_modes_for_close_rings(RingPlan& plan, bool m_max_given);

/// That of the worst neighbours. None without a walk and its tail, and none on the regular grids
/// that are known to be right.
std::optional<Roughness> estimated_roughness(const RingPlan& plan);
/// Names the rings and the size of the error.
std::string describe_roughness(const Grid& grid, const Roughness& roughness);
/// What would bring the estimate within allowed_roughness; none if it is within already.
std::optional<std::string> roughness_remedy(const RingPlan& plan);

}  // namespace ringwalk
