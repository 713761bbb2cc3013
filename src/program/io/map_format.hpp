// The layout of a file of maps: HDF5 that is also netCDF-4 with CF metadata (docs/output.md).
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/config/config.hpp"

namespace ringwalk {

/// The latest format, which files with time have. All others keep format 1.
inline constexpr int format_version = 2;
/// Changes only if the same config and seed must come to give other maps.
inline constexpr int noise_version = 1;

std::vector<hsize_t> field_shape(const Config& config);

std::int64_t field_bytes(const Config& config);
std::int64_t map_file_bytes(const Config& config);

/// Writes all but the maps, with room for them. For one rank alone.
void create_map_file(const std::string& path, const Config& config);

}  // namespace ringwalk
