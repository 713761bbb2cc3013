// The layout of a file of maps: HDF5 that is also netCDF-4 with CF metadata (docs/output.md).
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/config/config.hpp"

namespace ringwalk {

inline constexpr int format_version = 1;
/// Changes only if the same config and seed must come to give other maps.
inline constexpr int noise_version = 1;

/// The `sample` coordinate holds this until that sample's map is safely in the file. All the rest
/// of the file's structure is fixed when it is created, so no interruption can spoil it.
inline constexpr std::int64_t unfinished_sample = -1;

std::vector<hsize_t> field_shape(const Config& config);

std::int64_t map_file_bytes(const Config& config);

/// Writes all but the maps, with room for them. For one rank alone.
void create_map_file(const std::string& path, const Config& config);

}  // namespace ringwalk
