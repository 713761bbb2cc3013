// From one rank's rows of a block to the sink.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/engine/pixel_sink.hpp"
#include "ringwalk/engine/rings/ring_synthesis.hpp"
#include "ringwalk/engine/value_map.hpp"
#include "ringwalk/parallel/team.hpp"

namespace ringwalk {

class RingStage {
 public:
  /// Keeps a reference to the plan.
  RingStage(const RingPlan& plan, int threads);

  /// Returns the seconds that the calling thread has spent in the sink.
  double make(Team& team, const Block& block, PixelSink& sink);

 private:
  using Staging = fftw::Array<double>;

  void synthesise(int thread, const Block& block, Range rows, Staging& to);
  void deliver(const Block& block, Range rows, Staging& from, PixelSink& sink) const;

  const RingPlan& plan_;
  ValueMap value_map_;
  std::vector<std::unique_ptr<RingSynthesis>> syntheses_;  // for each thread
  std::vector<Staging> stagings_;
  std::vector<Range> runs_;
};

}  // namespace ringwalk
