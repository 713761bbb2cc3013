// A HEALPix map as a FITS table, in the form that healpy and the HEALPix libraries read.
#pragma once

#include <cstdint>
#include <string>

#include "program/io/map_reader.hpp"
#include "ringwalk/grid/nested.hpp"

namespace ringwalk {

/// Creates `path` from one map, a ring at a time. The grid must be HEALPix, and have that order.
void write_fits(const std::string& path, const MapReader& maps, std::int64_t map, PixelOrder order);

}  // namespace ringwalk
