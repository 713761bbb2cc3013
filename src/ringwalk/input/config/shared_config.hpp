// One config for all ranks, though only rank 0 sees its files.
#pragma once

#include <functional>
#include <string>

#include "ringwalk/input/config/config.hpp"
#include "ringwalk/parallel/ranks.hpp"

namespace ringwalk {

/// Collective. Rank 0 calls `read`, draws a seed if the config has none, and passes the result on.
Config shared_config(const Ranks& world, const std::function<Config()>& read);

/// Where the relative table paths of the config at `path` start.
std::string table_folder(const std::string& path);

}  // namespace ringwalk
