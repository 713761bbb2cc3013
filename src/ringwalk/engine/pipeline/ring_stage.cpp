#include "ringwalk/engine/pipeline/ring_stage.hpp"

#include <algorithm>

#include "ringwalk/engine/rings/ring_synthesis.hpp"
#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

// Short rings go to the sink in runs of this many pixels, so that reading the clock costs nothing.
constexpr std::int64_t run_pixels = 2048;
// So many runs for each thread are made before one thread hands them all to the sink.
constexpr std::int64_t runs_per_wave = 8;

std::int64_t whole_cache_lines(std::int64_t pixels) { return divide_up(pixels, 8) * 8; }

}  // namespace

struct RingStage::Worker {
  explicit Worker(const Design& design)
      : synthesis(design), modes(design.highest_mode() + lane_count) {}

  RingSynthesis synthesis;
  fftw::Array<std::complex<double>> modes;
};

struct RingStage::Staging {
  fftw::Array<double> pixels;
};

RingStage::RingStage(const Design& design, int threads) : design_(design), workers_(threads) {}

RingStage::~RingStage() = default;

double RingStage::make(Team& team, const Block& block, Sink& sink) {
  const std::span<const Row> rows = block.own_rows();
  runs_.clear();
  for (Range run; run.end < std::ssize(rows); runs_.push_back(run)) {
    run.begin = run.end;
    for (std::int64_t pixels = 0; pixels < run_pixels && run.end < std::ssize(rows); ++run.end)
      pixels += whole_cache_lines(design_.grid.rings()[rows[run.end].ring].circle);
  }
  const bool at_once = team.size() == 1 || dynamic_cast<ConcurrentSink*>(&sink) != nullptr;
  const std::int64_t staged = team.size() * (at_once ? 1 : runs_per_wave);
  while (std::ssize(stagings_) < staged)
    stagings_.push_back({fftw::Array<double>(run_pixels + design_.grid.longest_circle())});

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
  for (Range wave; wave.end < std::ssize(runs_);) {
    wave = {wave.end, std::min(wave.end + staged, std::ssize(runs_))};
    team.each(wave.size(), [&](int thread, std::int64_t i) {
      synthesise(thread, block, runs_[wave.begin + i], stagings_[i]);
    });
    const Stopwatch clock;
    for (std::int64_t i = 0; i < wave.size(); ++i)
      deliver(block, runs_[wave.begin + i], stagings_[i], sink);
    in_sink += clock.seconds();
  }
  return in_sink;
}

void RingStage::synthesise(int thread, const Block& block, Range rows, Staging& to) {
  if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(design_);
  auto& [synthesis, spare] = *workers_[thread];
  double* pixels = to.pixels.data();
  for (std::int64_t i = rows.begin; i < rows.end; ++i) {
    const Row& row = block.own_rows()[i];
    const Ring& ring = design_.grid.rings()[row.ring];
    synthesis.synthesise(block.frame_of(row), ring, block.gather(i, spare.data()),
                         block.highest_mode(), pixels);
    pixels += whole_cache_lines(ring.circle);
  }
}

void RingStage::deliver(const Block& block, Range rows, Staging& from, Sink& sink) const {
  const double* pixels = from.pixels.data();
  for (const Row& row : block.own_rows().subspan(rows.begin, rows.size())) {
    const Ring& ring = design_.grid.rings()[row.ring];
    sink.write(row.map, row.ring, {pixels, static_cast<std::size_t>(ring.size)});
    pixels += whole_cache_lines(ring.circle);
  }
}

}  // namespace ringwalk
