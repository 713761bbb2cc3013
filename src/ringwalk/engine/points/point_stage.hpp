// One hidden grid's pipeline, with points in place of a sink: rings → window → stencil.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/points/ring_window.hpp"

namespace ringwalk {

/// Some of a design's parts on their hidden grid, as a Gaussian field of mean 0.
Design hidden_walks(const Design& design);
Design hidden_bands(const Design& design);

/// Every rank has points in every map, so all of them make each.
Sharing as_one_group(Sharing sharing, int ranks);

/// Collective.
class PointStage {
 public:
  /// `design` is the one on the hidden grid. The rest is as for Pipeline.
  PointStage(HiddenGrid hidden, Design design, const Ranks& ranks, const Ensemble& expected,
             Sharing sharing, const std::function<void()>& pause);
  ~PointStage();

  void select(std::int64_t count, const Placement::Locate& locate);

  /// Puts these maps of the ensemble in `out`, as (map, point), or adds them. Returns false if
  /// `keep_going` has done so on any rank.
  bool run(const Ensemble& ensemble, Range maps, double* out, bool add,
           const std::function<bool()>& keep_going);

  [[nodiscard]] const HiddenGrid& hidden() const { return hidden_; }
  [[nodiscard]] const Pipeline& pipeline() const { return pipeline_; }
  /// Of the last run. The interpolation counts as the sink.
  [[nodiscard]] StageTimes times() const;

 private:
  struct Worker;
  struct Belt {
    std::int64_t index;
    std::int64_t last_step;  // that brings one of its rows
  };
  // Some points of one belt, in a few maps of the batch.
  struct Task {
    std::int64_t belt;
    Range maps;
    std::span<const Spot> spots;
  };

  void make_rings(Team& team, const Block& block, Range own_rows);
  void interpolate_belts(Team& team, const Block& block, std::int64_t steps_done, double* out,
                         bool add);

  HiddenGrid hidden_;
  Pipeline pipeline_;
  std::int64_t points_ = 0;
  Placement placement_;
  std::optional<RingWindow> window_;
  std::vector<Belt> belts_;  // those with points, by their last step
  std::size_t next_belt_ = 0;
  std::vector<Task> tasks_;
  std::vector<std::unique_ptr<Worker>> workers_;
  double interpolating_seconds_ = 0;
};

}  // namespace ringwalk
