#include "ringwalk/engine/points/point_stage.hpp"

#include <algorithm>

#include "ringwalk/engine/rings/ring_synthesis.hpp"
#include "ringwalk/sources/harmonic/tiles.hpp"

namespace ringwalk {
namespace {

constexpr std::size_t spots_per_task = 8192;
constexpr std::int64_t maps_per_task = 4;
constexpr std::int64_t pixels_per_shipment = 1 << 17;  // of one map, at least

}  // namespace

Sharing as_one_group(Sharing sharing, int ranks) {
  sharing.ranks_per_map = ranks;
  sharing.piece_pixels = 0;
  sharing.rows_in_turn = true;
  return sharing;
}

struct PointStage::Worker {
  explicit Worker(const RingPlan& plan) : synthesis(plan), pixels(plan.grid.longest_circle()) {}

  RingSynthesis synthesis;
  fftw::Array<double> pixels;
};

PointStage::PointStage(const RingPlan& plan, const Ranks& world, EngineSetting setting)
    : plan_(plan),
      hidden_(*plan.hidden),
      world_(world),
      setting_(std::move(setting)),
      workers_(setting_.sharing.threads) {
  setting_.sharing = as_one_group(setting_.sharing, world.size());
  if (!plan.walks.empty()) pipeline_.emplace(plan, world, setting_);
  setting_.pause = {};
}

PointStage::~PointStage() = default;

void PointStage::select(std::int64_t count, const Placement::Locate& locate) {
  window_.reset();
  placement_ = {};
  points_ = count;
  world_.together([&] { placement_ = Placement(hidden_, count, locate); });
  if (plan_.walks.empty()) {
    std::vector<double> wanted = placement_.wanted_rings(hidden_);
    world_.sum(wanted);
    pipeline_.reset();
    pipeline_.emplace(trimmed_.emplace(on_wanted_tiles(plan_, wanted)), world_, setting_);
  }
  window_.emplace(trimmed_ ? *trimmed_ : plan_, placement_, world_);

  belts_.clear();
  const std::int64_t height = Placement::belt_rings(hidden_);
  for (std::int64_t belt = 0; belt < placement_.belts(); ++belt) {
    if (placement_.belt(belt).empty()) continue;
    const std::int64_t end =
        std::min((belt + 1) * height + hidden_.stencil.taps - 1, hidden_.rows());
    Belt& listed = belts_.emplace_back(Belt{belt, 0});
    for (std::int64_t row = belt * height; row < end; ++row)
      listed.last_pair = std::max(listed.last_pair, window_->pair_of(row));
  }
  std::ranges::sort(belts_, {}, &Belt::last_pair);
}

bool PointStage::run(const Ensemble& ensemble, Range maps, double* out, bool add,
                     const std::function<bool(double)>& keep_going) {
  pipeline_->expect(ensemble.cut_to(maps.size()));
  const Decomposition& layout = pipeline_->decomposition();
  const std::int64_t batch = std::min(layout.batch_size, maps.size());
  const std::int64_t shipment_pairs = std::min(
      layout.pairs_per_block, std::max<std::int64_t>({Placement::belt_rings(hidden_),
                                                      pixels_per_shipment / (2 * hidden_.nlon),
                                                      layout.group_size / batch}));
  world_.together([&] { window_->reserve(batch, shipment_pairs); });

  interpolating_seconds_ = 0;
  const auto take = [&](Watch& watch, const Block& block) {
    if (block.pairs().begin == 0) next_belt_ = 0;
    double* first_map = out + (block.maps().begin - maps.begin) * points_;
    for (Range shipment{0, block.pairs().begin}; shipment.end < block.pairs().end;) {
      shipment = {shipment.end, std::min(shipment.end + shipment_pairs, block.pairs().end)};
      const Range own_rows = window_->begin_shipment(block, shipment);
      watch.attempt([&] { make_rings(watch.team(), block, own_rows); });
      window_->end_shipment(block);
      watch.attempt([&] { interpolate_belts(watch.team(), block, shipment.end, first_map, add); });
    }
  };
  return pipeline_->run(ensemble, maps, take, keep_going) == maps.size();
}

void PointStage::make_rings(Team& team, const Block& block, Range own_rows) {
  team.each(own_rows.size(), [&](int thread, std::int64_t i) {
    if (!window_->wanted(block.own_rows()[own_rows.begin + i].ring)) return;
    if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(plan_);
    auto& [synthesis, pixels] = *workers_[thread];
    PendingCopy none;
    synthesis.synthesise(block, own_rows.begin + i, pixels.data(), none);
    window_->put(block, own_rows.begin + i, pixels.data());
  });
}

void PointStage::interpolate_belts(Team& team, const Block& block, std::int64_t pairs_done,
                                   double* out, bool add) {
  const Stopwatch clock;
  tasks_.clear();
  for (; next_belt_ < belts_.size() && belts_[next_belt_].last_pair < pairs_done; ++next_belt_) {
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

}  // namespace ringwalk
