// The work of an engine, as the cost model sees it before anything is set up.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/parallel/sharing.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// What one of the engine's pipelines has to do.
struct Load {
  RingPlan plan;
  Ensemble ensemble;  ///< the maps of one of the pipeline's runs
  Sharing sharing;

  // What a rank needs to interpolate its points.
  double more_bytes = 0;
  double more_bytes_per_batched_map = 0;
  double more_setup_seconds = 0;
  double more_seconds_per_map = 0;
};

/// On the rank that knows the grid's points.
std::vector<Load> loads_of(const Design& design, const Ensemble& ensemble, const Sharing& sharing,
                           int ranks);

/// A notice if the cost model expects a map to take over ten seconds, with any faster way.
std::optional<std::string> slowness_notice(const Design& design, const Ensemble& ensemble,
                                           const Sharing& sharing, int ranks);

}  // namespace ringwalk
