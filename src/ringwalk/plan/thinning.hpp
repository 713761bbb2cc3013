// What the walks of noise version 2 spare themselves (docs/method.md, "Noise version 2").
#pragma once

#include "ringwalk/plan/ring_plan.hpp"

namespace ringwalk {

/// Takes a plan whose m_max and walks are settled. Gives the higher modes of a fitted part
/// shorter fits of their own, and ends each mode of a reduced grid where the tail can take it over.
void thin_walks(RingPlan& plan);

}  // namespace ringwalk
