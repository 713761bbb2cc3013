#include "ringwalk/engine/points/point_stage.hpp"

#include <algorithm>

#include "ringwalk/engine/rings/ring_synthesis.hpp"
#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {
namespace {

constexpr std::size_t spots_per_task = 8192;
constexpr std::int64_t maps_per_task = 4;
constexpr std::int64_t pixels_per_wave = 1 << 17;  // of one map, at least

Design on_rings(Design design, const HiddenGrid& hidden) {
  design.points.reset();
  design.grid = hidden.grid();
  design.steps = walk_steps(design.grid);
  design.make_raw();
  return design;
}

}  // namespace

Sharing as_one_group(Sharing sharing, int ranks) {
  sharing.ranks_per_map = ranks;
  sharing.piece_pixels = 0;
  sharing.rows_in_turn = true;
  return sharing;
}

Design hidden_walks(const Design& design) {
  Design hidden = on_rings(design, *design.points->walks);
  hidden.bands.clear();
  return hidden;
}

Design hidden_bands(const Design& design) {
  Design hidden = on_rings(design, *design.points->bands);
  hidden.walks.clear();
  return hidden;
}

struct PointStage::Worker {
  explicit Worker(const Design& design)
      : synthesis(design),
        modes(design.highest_mode() + lane_count),
        pixels(design.grid.longest_circle()) {}

  RingSynthesis synthesis;
  fftw::Array<std::complex<double>> modes;
  fftw::Array<double> pixels;
};

PointStage::PointStage(HiddenGrid hidden, Design design, const Ranks& ranks,
                       const Ensemble& expected, Sharing sharing,
                       const std::function<void()>& pause)
    : hidden_(std::move(hidden)),
      pipeline_(std::move(design), ranks, expected, as_one_group(sharing, ranks.size()), pause),
      workers_(sharing.threads) {}

PointStage::~PointStage() = default;

void PointStage::select(std::int64_t count, const Placement::Locate& locate) {
  window_.reset();
  placement_ = {};
  points_ = count;
  pipeline_.world().together([&] { placement_ = Placement(hidden_, count, locate); });
  window_.emplace(hidden_, pipeline_.design(), placement_, pipeline_.world());

  belts_.clear();
  const std::int64_t height = Placement::belt_rings(hidden_);
  for (std::int64_t belt = 0; belt < placement_.belts(); ++belt) {
    if (placement_.belt(belt).empty()) continue;
    const std::int64_t end =
        std::min((belt + 1) * height + hidden_.stencil.taps - 1, hidden_.rows());
    Belt& listed = belts_.emplace_back(Belt{belt, 0});
    for (std::int64_t row = belt * height; row < end; ++row)
      listed.last_step = std::max(listed.last_step, window_->step_of(row));
  }
  std::ranges::sort(belts_, {}, &Belt::last_step);
}

bool PointStage::run(const Ensemble& ensemble, Range maps, double* out, bool add,
                     const std::function<bool()>& keep_going) {
  pipeline_.expect(ensemble.cut_to(maps.size()));
  const Decomposition& layout = pipeline_.decomposition();
  const std::int64_t batch = std::min(layout.batch_size, maps.size());
  const std::int64_t wave_steps = std::min(
      layout.steps_per_block,
      std::max<std::int64_t>({Placement::belt_rings(hidden_), pixels_per_wave / (2 * hidden_.nlon),
                              layout.group_size / batch}));
  pipeline_.world().together([&] { window_->reserve(batch, wave_steps); });

  interpolating_seconds_ = 0;
  const auto take = [&](Watch& watch, const Block& block) {
    if (block.steps().begin == 0) next_belt_ = 0;
    double* first_map = out + (block.maps().begin - maps.begin) * points_;
    for (Range wave{0, block.steps().begin}; wave.end < block.steps().end;) {
      wave = {wave.end, std::min(wave.end + wave_steps, block.steps().end)};
      const Range own_rows = window_->begin_wave(block, wave);
      watch.attempt([&] { make_rings(watch.team(), block, own_rows); });
      window_->end_wave(block);
      watch.attempt([&] { interpolate_belts(watch.team(), block, wave.end, first_map, add); });
    }
  };
  return pipeline_.run(ensemble, maps, take,
                       [&](double /*made*/) { return !keep_going || keep_going(); }) == maps.size();
}

void PointStage::make_rings(Team& team, const Block& block, Range own_rows) {
  const Design& design = pipeline_.design();
  team.each(own_rows.size(), [&](int thread, std::int64_t i) {
    const Row& row = block.own_rows()[own_rows.begin + i];
    if (!window_->wanted(row.ring)) return;
    if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(design);
    auto& [synthesis, spare, pixels] = *workers_[thread];
    synthesis.synthesise(block.frame_of(row), design.grid.rings()[row.ring],
                         block.gather(own_rows.begin + i, spare.data()), block.highest_mode(),
                         pixels.data());
    window_->put(block, own_rows.begin + i, pixels.data());
  });
}

void PointStage::interpolate_belts(Team& team, const Block& block, std::int64_t steps_done,
                                   double* out, bool add) {
  const Stopwatch clock;
  tasks_.clear();
  for (; next_belt_ < belts_.size() && belts_[next_belt_].last_step < steps_done; ++next_belt_) {
    const std::span<const Spot> spots = placement_.belt(belts_[next_belt_].index);
    for (std::size_t first = 0; first < spots.size(); first += spots_per_task) {
      for (std::int64_t map = 0; map < block.maps().size(); map += maps_per_task) {
        tasks_.push_back({belts_[next_belt_].index,
                          {map, std::min(map + maps_per_task, block.maps().size())},
                          spots.subspan(first, std::min(spots_per_task, spots.size() - first))});
      }
    }
  }
  if (tasks_.empty()) return;
  const std::int64_t height = Placement::belt_rings(hidden_);
  team.each(std::ssize(tasks_), [&](int /*thread*/, std::int64_t i) {
    const auto [belt, maps, spots] = tasks_[i];
    std::array<StencilMap, maps_per_task> each{};
    const std::int64_t count =
        std::min(height + hidden_.stencil.taps - 1, hidden_.rows() - belt * height);
    for (std::int64_t k = 0; k < maps.size(); ++k) {
      each[k].out = out + (maps.begin + k) * points_;
      for (std::int64_t j = 0; j < count; ++j)
        each[k].rows[j] = window_->row(maps.begin + k, belt * height + j);
    }
    interpolate(hidden_.stencil, spots, std::span(each).first(maps.size()), count, add);
  });
  interpolating_seconds_ += clock.seconds();
}

StageTimes PointStage::times() const {
  StageTimes times = pipeline_.times();
  times.fft -= interpolating_seconds_;
  times.sink = interpolating_seconds_;
  return times;
}

}  // namespace ringwalk
