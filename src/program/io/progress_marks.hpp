// How a file of maps tells how many of them are finished.
//
// The `sample` coordinate holds a sample's number once all its maps are safely in the file, and
// until then −1 − k, where k counts its finished maps. Each mark is true by itself, and all the
// rest of the file's structure is fixed when it is created, so no interruption can spoil it.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <vector>

#include "ringwalk/ensemble.hpp"

namespace ringwalk {

inline constexpr std::int64_t unstarted_sample = -1;

/// The places in the coordinate whose marks change when these maps are finished.
Range marked_places(const Ensemble& ensemble, Range maps);

/// The marks for those places.
std::vector<std::int64_t> progress_marks(const Ensemble& ensemble, Range maps);

/// How many maps, from the first, the coordinate marks as finished, given that `known` are.
std::int64_t count_finished(hid_t coordinate, const Ensemble& ensemble, std::int64_t known = 0);

}  // namespace ringwalk
