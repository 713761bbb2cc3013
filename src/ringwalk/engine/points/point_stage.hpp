// One hidden grid's pipeline, with points in place of a sink: rings → window → stencil.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/points/ring_window.hpp"

namespace ringwalk {

/// Every rank has points in every map, so all of them make each.
Sharing as_one_group(Sharing sharing, int ranks);

/// Collective.
class PointStage {
 public:
  /// Keeps the references. The plan is one for a hidden grid.
  PointStage(const RingPlan& plan, const Ranks& world, EngineSetting setting);
  ~PointStage();

  void select(std::int64_t count, const Placement::Locate& locate);

  /// Puts these maps of the ensemble in `out`, as (map, point), or adds them. Returns false if
  /// `keep_going` has done so on any rank.
  bool run(const Ensemble& ensemble, Range maps, double* out, bool add,
           const std::function<bool(double)>& keep_going);

  [[nodiscard]] const RingPlan& plan() const { return plan_; }
  /// Those of the last run. The interpolation counts as the sink.
  [[nodiscard]] StageTimes times() const {
    return pipeline_->times().with_sink(interpolating_seconds_);
  }

 private:
  struct Worker;
  struct Belt {
    std::int64_t index;
    std::int64_t last_pair;  // that brings one of its rows
  };
  // Some points of one belt, in a few maps of the batch.
  struct Task {
    std::int64_t belt;
    Range maps;
    std::span<const Spot> spots;
  };

  void make_rings(Team& team, const Block& block, Range own_rows);
  void interpolate_belts(Team& team, const Block& block, std::int64_t pairs_done, double* out,
                         bool add);

  const RingPlan& plan_;
  const HiddenGrid& hidden_;
  const Ranks& world_;
  EngineSetting setting_;
  std::optional<RingPlan> trimmed_;  // to the rings that the points need, if nothing is walked
  std::optional<Pipeline> pipeline_;
  std::int64_t points_ = 0;
  Placement placement_;
  std::optional<RingWindow> window_;
  std::vector<Belt> belts_;  // those with points, by their last ring pair
  std::size_t next_belt_ = 0;
  std::vector<Task> tasks_;
  std::vector<std::unique_ptr<Worker>> workers_;
  double interpolating_seconds_ = 0;
};

}  // namespace ringwalk
