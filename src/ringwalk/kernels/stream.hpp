// A copy that goes past the caches, for maps that are far larger than they are.
#pragma once

#include <span>

namespace ringwalk {

void stream_to_memory(std::span<const double> values, double* to);

}  // namespace ringwalk
