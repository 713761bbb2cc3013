#include "ringwalk/engine/rings/ring_stage.hpp"

#include <algorithm>

#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

// Short rings go to the sink in runs of this many pixels, so that reading the clock costs nothing.
constexpr std::int64_t run_pixels = 2048;
// So many runs for each thread are made before one thread hands them all to the sink.
constexpr std::int64_t staged_runs_per_thread = 8;

std::int64_t whole_cache_lines(std::int64_t pixels) { return divide_up(pixels, 8) * 8; }

}  // namespace

RingStage::RingStage(const RingPlan& plan, int threads)
    : plan_(plan), value_map_(plan.field), syntheses_(threads) {}

double RingStage::make(Team& team, const Block& block, PixelSink& sink) {
  const std::span<const Row> rows = block.own_rows();
  runs_.clear();
  for (Range run; run.end < std::ssize(rows); runs_.push_back(run)) {
    run.begin = run.end;
    for (std::int64_t pixels = 0; pixels < run_pixels && run.end < std::ssize(rows); ++run.end)
      pixels += whole_cache_lines(plan_.grid.rings()[rows[run.end].ring].circle);
  }
  const bool at_once = team.size() == 1 || sink.takes_threads();
  const std::int64_t staged = team.size() * (at_once ? 1 : staged_runs_per_thread);
  while (std::ssize(stagings_) < staged)
    stagings_.emplace_back(run_pixels + plan_.grid.longest_circle());

  double in_sink = 0;
  if (at_once) {
    team.each(std::ssize(runs_), [&](int thread, std::int64_t i) {
      synthesise(thread, block, runs_[i], stagings_[thread]);
      const Stopwatch clock;
      deliver(block, runs_[i], stagings_[thread], sink);
      if (thread == 0) in_sink += clock.seconds();
    });
    return in_sink;
  }
  for (Range some; some.end < std::ssize(runs_);) {
    some = {some.end, std::min(some.end + staged, std::ssize(runs_))};
    team.each(some.size(), [&](int thread, std::int64_t i) {
      synthesise(thread, block, runs_[some.begin + i], stagings_[i]);
    });
    const Stopwatch clock;
    for (std::int64_t i = 0; i < some.size(); ++i)
      deliver(block, runs_[some.begin + i], stagings_[i], sink);
    in_sink += clock.seconds();
  }
  return in_sink;
}

void RingStage::synthesise(int thread, const Block& block, Range rows, Staging& to) {
  if (!syntheses_[thread]) syntheses_[thread] = std::make_unique<RingSynthesis>(plan_);
  double* pixels = to.data();
  for (std::int64_t i = rows.begin; i < rows.end; ++i) {
    const Row& row = block.own_rows()[i];
    const Ring& ring = plan_.grid.rings()[row.ring];
    syntheses_[thread]->synthesise(block, i, pixels);
    value_map_.apply(block.frame_of(row), {pixels, static_cast<std::size_t>(ring.size)});
    pixels += whole_cache_lines(ring.circle);
  }
}

void RingStage::deliver(const Block& block, Range rows, Staging& from, PixelSink& sink) const {
  const double* pixels = from.data();
  for (const Row& row : block.own_rows().subspan(rows.begin, rows.size())) {
    const Ring& ring = plan_.grid.rings()[row.ring];
    sink.write({row.map, ring.offset, {pixels, static_cast<std::size_t>(ring.size)}, row.ring});
    pixels += whole_cache_lines(ring.circle);
  }
}

}  // namespace ringwalk
