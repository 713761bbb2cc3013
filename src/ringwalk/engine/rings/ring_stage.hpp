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

/// Finishes `copy`, and gives a ring to the sink. A long ring may be left as the new `copy`, and
/// its values must then last until that is finished.
void hand_over(const PixelRun& ring, PixelSink& sink, PendingCopy& copy);

class RingStage {
 public:
  /// Keeps a reference to the plan.
  RingStage(const RingPlan& plan, int threads);

  /// Returns the seconds that the calling thread has spent in the sink.
  double make(Team& team, const Block& block, PixelSink& sink);

 private:
  using Staging = fftw::Array<double>;

  // One thread's.
  struct alignas(64) Worker {
    std::unique_ptr<RingSynthesis> synthesis;
    PendingCopy copy;  // from one of its two stagings, while it fills the other
    int staging = 0;
  };

  double make_in_each_thread(Team& team, const Block& block, PixelSink& sink);
  double make_for_one_thread(Team& team, const Block& block, PixelSink& sink);
  void reserve_stagings(std::int64_t count);
  void synthesise(Worker& worker, const Block& block, Range rows, Staging& to);
  void deliver(Worker& worker, const Block& block, Range rows, Staging& from,
               PixelSink& sink) const;

  const RingPlan& plan_;
  ValueMap value_map_;
  std::vector<Worker> workers_;
  std::vector<Staging> stagings_;
  std::vector<Range> runs_;
};

}  // namespace ringwalk
