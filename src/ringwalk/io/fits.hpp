// A HEALPix map as a FITS table, in the form that healpy and the HEALPix libraries read.
#pragma once

#include <cstdint>
#include <string>

#include "ringwalk/io/map_reader.hpp"

namespace ringwalk {

/// Creates `path`, a ring at a time. The maps must be on a HEALPix grid.
void write_fits(const std::string& path, const MapReader& maps, std::int64_t sample);

}  // namespace ringwalk
