// The second half of the pipeline: from one rank's rows of a block to the sink.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/sink.hpp"

namespace ringwalk {

/// A sink whose write() may be called by several threads at once. Any other is called only by the
/// thread that started the run.
class ConcurrentSink : public Sink {};

class RingStage {
 public:
  /// Keeps a reference to the design.
  RingStage(const Design& design, int threads);
  ~RingStage();

  /// Returns the seconds that the calling thread has spent in the sink.
  double make(Team& team, const Block& block, Sink& sink);

 private:
  struct Worker;
  struct Staging;

  void synthesise(int thread, const Block& block, Range rows, Staging& to);
  void deliver(const Block& block, Range rows, Staging& from, Sink& sink) const;

  const Design& design_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<Staging> stagings_;
  std::vector<Range> runs_;
};

}  // namespace ringwalk
