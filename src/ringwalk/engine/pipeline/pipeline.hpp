// Joins the stages: sources → transpose → a stage that takes the rows, a block at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "ringwalk/engine/pipeline/block.hpp"
#include "ringwalk/engine/pipeline/mode_stage.hpp"
#include "ringwalk/engine/pipeline/watch.hpp"
#include "ringwalk/ensemble.hpp"
#include "ringwalk/parallel/sharing.hpp"

namespace ringwalk {

/// Seconds that this rank has spent in each stage.
struct StageTimes {
  double walk = 0;       ///< all sources of modes, with their noise
  double transpose = 0;  ///< waiting for other ranks included
  double fft = 0;        ///< gathering and folding included
  double sink = 0;

  StageTimes& operator+=(const StageTimes& more) {
    return *this = {walk + more.walk, transpose + more.transpose, fft + more.fft, sink + more.sink};
  }
  /// With so many of the FFT's seconds counted for the sink.
  [[nodiscard]] StageTimes with_sink(double seconds) const {
    return {walk, transpose, fft - seconds, sink + seconds};
  }
};

/// What an engine and its pipelines are set up with.
struct EngineSetting {
  std::uint64_t seed = 0;
  Ensemble expected{{0, 1}};  ///< the ranks form groups to suit an ensemble of this size
  Sharing sharing{};
  std::function<void()> pause{};  ///< is called now and then in set-up, and may throw to end it
};

/// All calls that are not const are collective.
class Pipeline {
 public:
  /// Keeps a reference to the plan.
  Pipeline(const RingPlan& plan, const Ranks& ranks, const EngineSetting& setting);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// Fits the batches and the blocks to an ensemble of another size. The groups stay.
  void expect(const Ensemble& ensemble);

  /// Collective within a group. Takes a member's rows of a block, once they are transposed.
  using RowStage = std::function<void(Watch&, const Block&)>;
  /// Makes these maps of the ensemble, and returns how many were finished. The last two arguments
  /// are as in PixelSink, and `finished` is given on all ranks or on none.
  std::int64_t run(const Ensemble& ensemble, Range maps, const RowStage& rows,
                   const std::function<bool(double)>& keep_going,
                   const std::function<void(std::int64_t)>& finished = {});

  [[nodiscard]] const Ranks& world() const { return *world_; }
  [[nodiscard]] const Decomposition& decomposition() const { return layout_; }
  /// Those of the last run. The RowStage counts as `fft`.
  [[nodiscard]] const StageTimes& times() const { return times_; }

 private:
  void arrange(const Ensemble& ensemble);
  bool make_round(Watch& watch, const Ensemble& ensemble, Range round, std::int64_t done,
                  const RowStage& rows);

  const RingPlan& plan_;
  Sharing sharing_;
  std::unique_ptr<Ranks> world_;
  Machine machine_;
  Workload work_;
  Decomposition layout_;
  std::unique_ptr<Ranks> group_;
  AncestorBudget budget_;
  std::optional<ModeStage> modes_;

  std::optional<Block> block_;
  std::optional<Ensemble> expected_;  // that the block suits
  int threads_ = 1;                   // that it is worth starting
  double block_seconds_ = 0;          // modelled
  StageTimes times_;
};

}  // namespace ringwalk
