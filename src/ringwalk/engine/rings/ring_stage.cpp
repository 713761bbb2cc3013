#include "ringwalk/engine/rings/ring_stage.hpp"

#include <algorithm>

#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

// A shorter ring is not worth sending past the caches.
constexpr std::int64_t least_streamed_pixels = 1024;
// Short rings go to the sink in runs of this many pixels, so that reading the clock costs nothing.
// A ring that is streamed ends its run, and so has a whole FFT to hide behind.
constexpr std::int64_t run_pixels = least_streamed_pixels;
// So many runs for each thread are made before one thread hands them all to the sink.
constexpr std::int64_t staged_runs_per_thread = 8;

std::int64_t whole_cache_lines(std::int64_t pixels) { return divide_up(pixels, 8) * 8; }

}  // namespace

void hand_over(const PixelRun& ring, PixelSink& sink, PendingCopy& copy) {
  copy.finish();
  const bool is_long = std::ssize(ring.values) >= least_streamed_pixels;
  if (double* place = is_long ? sink.place_for(ring) : nullptr) {
    copy = PendingCopy(ring.values, place);
  } else {
    sink.write(ring);
  }
}

RingStage::RingStage(const RingPlan& plan, int threads)
    : plan_(plan), value_map_(plan.field), workers_(threads) {}

double RingStage::make(Team& team, const Block& block, PixelSink& sink) {
  const std::span<const Row> rows = block.own_rows();
  runs_.clear();
  for (Range run; run.end < std::ssize(rows); runs_.push_back(run)) {
    run.begin = run.end;
    for (std::int64_t pixels = 0; pixels < run_pixels && run.end < std::ssize(rows); ++run.end)
      pixels += whole_cache_lines(plan_.grid.rings()[rows[run.end].ring].circle);
  }
  double in_sink = 0;
  const std::exception_ptr error = Ranks::attempt([&] {
    in_sink = team.size() == 1 || sink.takes_threads() ? make_in_each_thread(team, block, sink)
                                                       : make_for_one_thread(team, block, sink);
  });
  // The sink counts on these, even in a run that is given up.
  for (Worker& worker : workers_) worker.copy.finish();
  if (error) std::rethrow_exception(error);
  return in_sink;
}

double RingStage::make_in_each_thread(Team& team, const Block& block, PixelSink& sink) {
  reserve_stagings(2 * std::int64_t{team.size()});
  double in_sink = 0;
  team.each(std::ssize(runs_), [&](int thread, std::int64_t i) {
    Worker& worker = workers_[thread];
    if (worker.copy.to != nullptr) worker.staging = 1 - worker.staging;
    Staging& staging = stagings_[2 * thread + worker.staging];
    synthesise(worker, block, runs_[i], staging);
    const Stopwatch clock;
    deliver(worker, block, runs_[i], staging, sink);
    if (thread == 0) in_sink += clock.seconds();
  });
  return in_sink;
}

double RingStage::make_for_one_thread(Team& team, const Block& block, PixelSink& sink) {
  const std::int64_t staged = team.size() * staged_runs_per_thread;
  reserve_stagings(staged);
  double in_sink = 0;
  for (Range some; some.end < std::ssize(runs_);) {
    some = {some.end, std::min(some.end + staged, std::ssize(runs_))};
    team.each(some.size(), [&](int thread, std::int64_t i) {
      synthesise(workers_[thread], block, runs_[some.begin + i], stagings_[i]);
    });
    const Stopwatch clock;
    for (std::int64_t i = 0; i < some.size(); ++i)
      deliver(workers_[0], block, runs_[some.begin + i], stagings_[i], sink);
    workers_[0].copy.finish();
    in_sink += clock.seconds();
  }
  return in_sink;
}

void RingStage::reserve_stagings(std::int64_t count) {
  while (std::ssize(stagings_) < count)
    stagings_.emplace_back(run_pixels + plan_.grid.longest_circle());
}

void RingStage::synthesise(Worker& worker, const Block& block, Range rows, Staging& to) {
  if (!worker.synthesis) worker.synthesis = std::make_unique<RingSynthesis>(plan_);
  double* pixels = to.data();
  for (std::int64_t i = rows.begin; i < rows.end; ++i) {
    const Row& row = block.own_rows()[i];
    const Ring& ring = plan_.grid.rings()[row.ring];
    worker.synthesis->synthesise(block, i, pixels, worker.copy);
    value_map_.apply(block.frame_of(row), {pixels, static_cast<std::size_t>(ring.size)});
    pixels += whole_cache_lines(ring.circle);
  }
}

// Finishes the worker's copy, and may leave it the last row as a new one.
void RingStage::deliver(Worker& worker, const Block& block, Range rows, Staging& from,
                        PixelSink& sink) const {
  const double* pixels = from.data();
  for (const Row& row : block.own_rows().subspan(rows.begin, rows.size())) {
    const Ring& ring = plan_.grid.rings()[row.ring];
    hand_over({row.map, ring.offset, {pixels, static_cast<std::size_t>(ring.size)}, row.ring}, sink,
              worker.copy);
    pixels += whole_cache_lines(ring.circle);
  }
}

}  // namespace ringwalk
