// How many threads a rank should start when nobody says.
#pragma once

#include <optional>
#include <string>

#include "ringwalk/parallel/ranks.hpp"

namespace ringwalk {

/// The cores' worth of time that this process's control groups allow, if they set a limit. Both
/// versions of them are read, from the /proc and /sys under `root`.
std::optional<double> cpu_quota(const std::string& root = "");

/// Collective. This rank's share of the cores that it is bound to and of its container's quota, and
/// no more than OMP_NUM_THREADS.
int default_threads(const Ranks& world);

}  // namespace ringwalk
