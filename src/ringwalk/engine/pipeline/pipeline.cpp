#include "ringwalk/engine/pipeline/pipeline.hpp"

#include <algorithm>

#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

// Less work than this does not repay the start of a thread.
constexpr double seconds_per_thread = 1.5e-4;

// All ranks must find the same decomposition, whatever their own nodes are like.
Machine common_machine(const Ranks& world, const Sharing& sharing) {
  const auto ranks_per_node = static_cast<int>(-world.min(-world.on_this_node()));
  Machine machine;
  world.together([&] { machine = machine_of(world.size(), ranks_per_node, sharing); });
  machine.threads = static_cast<int>(world.min(machine.threads));
  for (double* bytes :
       {&machine.bytes_per_rank, &machine.core_cache_bytes, &machine.shared_cache_bytes})
    *bytes = static_cast<double>(world.min(static_cast<std::int64_t>(*bytes)));
  return machine;
}

}  // namespace

Pipeline::Pipeline(const RingPlan& plan, const Ranks& ranks, const EngineSetting& setting)
    : plan_(plan),
      sharing_(setting.sharing),
      world_(ranks.split(0)),
      machine_(common_machine(*world_, sharing_)),
      work_(workload_of(plan_, setting.expected, sharing_)),
      layout_(decompose(work_, machine_, sharing_)),
      group_(world_->split(layout_.group_of(world_->rank()))),
      budget_{sharing_.cache_bytes} {
  Team team(machine_.threads, setting.pause);
  modes_.emplace(SourceSetting{plan_, setting.seed, layout_.strips_of(group_->rank()), budget_,
                               *world_, team});
  arrange(setting.expected);
}

void Pipeline::expect(const Ensemble& ensemble) {
  if (expected_ && ensemble.size() == expected_->size() &&
      ensemble.steps.size() == expected_->steps.size())
    return;
  work_ = workload_of(plan_, ensemble, sharing_);
  layout_ = Decomposition::fastest(work_, machine_, layout_.group_size);
  arrange(ensemble);
}

void Pipeline::arrange(const Ensemble& ensemble) {
  expected_.reset();
  world_->together([&] { block_.emplace(plan_, layout_, group_->rank(), sharing_.rows_in_turn); });
  block_->connect(*group_);
  expected_ = ensemble;

  Machine one_thread = machine_;
  one_thread.threads = 1;
  const double worthwhile = run_seconds(work_, one_thread, layout_) / seconds_per_thread;
  threads_ = static_cast<int>(std::clamp<double>(worthwhile, 1, machine_.threads));
  block_seconds_ = block_seconds(work_, machine_, layout_);
}

std::int64_t Pipeline::run(const Ensemble& ensemble, Range maps, const RowStage& rows,
                           const std::function<bool(double)>& keep_going,
                           const std::function<void(std::int64_t)>& finished) {
  times_ = {};
  Watch watch(*world_, threads_, keep_going, layout_.blocks, block_seconds_);
  std::int64_t done = 0;
  while (done < maps.size() && !watch.stopped()) {
    const std::int64_t first = maps.begin + done;
    const Range round{first, std::min(first + layout_.maps_per_round(), maps.end)};
    if (!make_round(watch, ensemble, round, done, rows)) break;
    done += round.size();
    if (finished) world_->together([&] { finished(done); });
  }
  return done;
}

// The data flow of docs/architecture.md. A group may have no batch in the last round.
bool Pipeline::make_round(Watch& watch, const Ensemble& ensemble, Range round, std::int64_t done,
                          const RowStage& rows) {
  Block& block = *block_;
  block.begin(ensemble, layout_.batch_of(layout_.group_of(world_->rank()), round));
  const auto stage = [&](double& seconds, const auto& work) {
    const Stopwatch clock;
    if (!block.frames().empty()) work();
    seconds += clock.seconds();
  };
  for (std::int64_t i = 0; i < layout_.blocks; ++i) {
    if (watch.stopped()) return false;
    watch.begin_block(i);
    stage(times_.walk, [&] {
      block.lay_out(layout_.pairs_of(i));
      watch.attempt([&] { modes_->make(watch.team(), block); });
    });
    if (!watch.goes_on()) return false;
    stage(times_.transpose, [&] { block.transpose(); });
    stage(times_.fft, [&] { rows(watch, block); });
    if (!watch.goes_on()) return false;
    watch.end_block(static_cast<double>(done) + static_cast<double>((i + 1) * round.size()) /
                                                    static_cast<double>(layout_.blocks));
  }
  return true;
}

}  // namespace ringwalk
