// The library's only state beyond its generators: which region each seed was last used on.
#pragma once

#include <cstdint>

#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// Records the design's region. Returns whether this process has walked the same seed on another
/// one, where at least one of the two was a default.
bool repeats_another_region(const Design& design, std::uint64_t seed);

}  // namespace ringwalk
