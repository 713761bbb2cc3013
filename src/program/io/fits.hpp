// A HEALPix map as a FITS table, in the form that healpy and the HEALPix libraries read.
#pragma once

#include <cstdint>
#include <string>

#include "program/io/map_reader.hpp"
#include "ringwalk/model/grid/nested.hpp"

namespace ringwalk {

/// Creates `path` with a column for each of some maps, which are components of one field. The grid
/// must be HEALPix, and have that order.
void write_fits(const std::string& path, const MapReader& maps, Range chosen, PixelOrder order);

}  // namespace ringwalk
