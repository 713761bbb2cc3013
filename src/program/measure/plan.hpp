// Predicts what a run will need.
#pragma once

#include <cstdint>

#include "ringwalk/input/config/config.hpp"
#include "ringwalk/parallel/decomposition.hpp"

namespace ringwalk {

struct Plan {
  Decomposition layout;
  std::int64_t bytes_per_rank;  ///< the peak resident memory of the rank that needs most
  std::int64_t output_bytes;
  double setup_seconds;
  double compute_seconds;  ///< for all maps, with their messages and their copies for the file
  double disk_seconds;     ///< at one process's speed; 0 if the output's folder cannot be tried
};

/// Scales up a trial on the calling rank alone, with a few hundred of the grid's rings.
Plan plan_run(const Config& config, int ranks);

}  // namespace ringwalk
