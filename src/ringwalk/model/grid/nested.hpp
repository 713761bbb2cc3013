// HEALPix's NESTED order of pixels (Górski et al. 2005, section 4.2).
#pragma once

#include <cstdint>
#include <span>

#include "ringwalk/grid.hpp"

namespace ringwalk {

enum class PixelOrder { ring, nested };

/// Whether this is a HEALPix grid whose nside is a power of two.
bool has_nested_order(const Grid& grid);

/// The NESTED index of each pixel of grid.rings()[ring], into the first elements of `indices`. The
/// grid must have that order.
void nested_indices(const Grid& grid, std::int64_t ring, std::span<std::int64_t> indices);

}  // namespace ringwalk
