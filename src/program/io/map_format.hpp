// The layout of a file of maps: HDF5 that is also netCDF-4 with CF metadata (docs/output.md).
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/input/config/config.hpp"

namespace ringwalk {

/// The latest format: that of files with points, layers, components or noise version 2.
inline constexpr int format_version = 3;

std::vector<hsize_t> field_shape(const Config& config);

/// As FITS files name it.
const char* polarisation_convention(const Design& design);

std::int64_t field_bytes(const Config& config);
std::int64_t map_file_bytes(const Config& config);

/// Writes all but the maps, with room for them. For one rank alone.
void create_map_file(const std::string& path, const Config& config);

}  // namespace ringwalk
