// The engine for points: s ξ + the walks + the bands, and then the distribution.
#pragma once

#include "ringwalk/engine/engine.hpp"

namespace ringwalk {

std::unique_ptr<Engine> make_point_engine(const Design& design, const Ranks& ranks,
                                          const EngineSetting& setting);

/// How many maps are made at a time in the engine's own array, if no rank has more points than
/// this.
std::int64_t round_on_points(std::int64_t points, const Ensemble& ensemble);

}  // namespace ringwalk
