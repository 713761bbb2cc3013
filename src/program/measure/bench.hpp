// Times the pipeline, and the least that any generator of maps must do.
#pragma once

#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/input/config/config.hpp"
#include "ringwalk/parallel/communicator.hpp"

namespace ringwalk {

/// In seconds; all but the set-up are per map.
struct BenchTimes {
  double setup;
  double first;  ///< in the first batch, which also touches the memory and plans the rarer FFTs
  double map;
  StageTimes stages;  ///< the mean over the ranks
};

/// Collective. Makes the config's samples into whole maps in memory, after a first batch that is
/// timed apart. Each batch takes the place of the last.
BenchTimes bench(const Config& config, const Communicator& world);

/// Collective. Seconds per map for the floor: a normal, an FFT and a store for each pixel.
double bench_floor(const Config& config, const Communicator& world);

}  // namespace ringwalk
