// What storing a design's maps in float32 does to them.
#pragma once

#include <optional>
#include <string>

#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// Throws InputError if the pixels would overflow or underflow.
void check_float32_range(const Field& field);

/// Throws InputError if they would, or if rounding would be as large as all that varies in any map.
void check_float32(const Design& design);

/// A warning, if rounding is over 1% of the rms difference between neighbouring pixels.
std::optional<std::string> float32_notice(const Design& design);

}  // namespace ringwalk
