#include "ringwalk/engine/points/point_engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

#include "ringwalk/engine/points/mesh_sharing.hpp"
#include "ringwalk/engine/points/point_stage.hpp"
#include "ringwalk/engine/points/residual.hpp"
#include "ringwalk/engine/value_map.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/plan/close_pairs.hpp"
#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/plan/region.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t values_per_task = 1 << 14;

// Of the memory for ancestors in time, roughly by how much noise each draws.
enum CacheShare { for_walks = 4, for_residual = 1, for_bands = 1 };

// The maps of a round share their gains and their ancestors, so it holds whole steps if it can.
std::int64_t whole_round(std::int64_t wanted, std::int64_t room, const Ensemble& ensemble) {
  const std::int64_t step = ensemble.maps_per_step();
  const std::int64_t maps = std::min(room, std::max(step, wanted));
  return std::max<std::int64_t>(maps - maps % (maps >= step ? step : ensemble.components), 1);
}

class PointEngine : public Engine {
 public:
  PointEngine(const Design& design, const Ranks& ranks, const EngineSetting& setting);

  std::int64_t run(const Ensemble& ensemble, Range maps, PixelSink& sink,
                   Delivery delivery) override;

  Pace expect(const Ensemble& ensemble, Delivery delivery) override {
    place_own_points(delivery);
    const std::int64_t round = round_on_points(-world_->min(-count_), ensemble);
    return {round, round};
  }

  void select_rings(std::span<const std::int64_t> /*rings*/) override {
    throw InputError("grid", "a grid of points has no rings; use select_points and fill");
  }

  std::vector<std::string> select_points(std::span<const double> latitudes,
                                         std::span<const double> longitudes, Masks masks) override;

  [[nodiscard]] std::int64_t selected_pixels() const override {
    return placed_for_ == Delivery::selected ? count_ : design_.grid().pixels();
  }
  [[nodiscard]] const Ranks& world() const override { return *world_; }
  [[nodiscard]] StageTimes times() const override { return times_; }

 private:
  [[nodiscard]] const RingPlan& first_plan() const { return design_.plans().front(); }
  [[nodiscard]] bool has_walks() const { return !first_plan().walks.empty(); }
  [[nodiscard]] std::int64_t cache_bytes(CacheShare share) const;
  [[nodiscard]] int threads_for(Range maps) const;
  void place_own_points(Delivery delivery);
  void place(std::span<const double> latitudes, std::span<const double> longitudes);
  bool fill(const Ensemble& ensemble, Range maps, double* out,
            const std::function<bool(double)>& keep_going);
  void finish(const Ensemble& ensemble, Range maps, double* out) const;

  const Design& design_;
  EngineSetting setting_;
  ValueMap value_map_;
  std::unique_ptr<Ranks> world_;
  std::deque<PointStage> stages_;
  std::optional<Residual> residual_;
  std::optional<Delivery> placed_for_;  // none until this rank has points
  std::int64_t count_ = 0;
  std::vector<std::uint32_t> masked_;
  HugeArray own_array_;
  StageTimes times_;
};

PointEngine::PointEngine(const Design& design, const Ranks& ranks, const EngineSetting& setting)
    : design_(design), setting_(setting), value_map_(design.field()), world_(ranks.split(0)) {
  for (const RingPlan& plan : design.plans()) {
    EngineSetting own = setting;
    own.expected = setting.expected.cut_to(1);  // each run fits the batches to its rounds
    own.sharing.cache_bytes = cache_bytes(plan.walks.empty() ? for_bands : for_walks);
    stages_.emplace_back(plan, *world_, own);
  }
}

std::int64_t PointEngine::cache_bytes(CacheShare share) const {
  const int whole = (has_walks() ? for_walks + for_residual : 0) +
                    (design_.plans().back().bands.empty() ? 0 : for_bands);
  return setting_.sharing.cache_bytes / whole * share;
}

int PointEngine::threads_for(Range maps) const {
  return static_cast<int>(std::clamp<std::int64_t>(maps.size() * count_ / (4 * values_per_task), 1,
                                                   setting_.sharing.threads));
}

// A rank holds one set of points, so a run that delivers each pixel once ends any selection.
void PointEngine::place_own_points(Delivery delivery) {
  if (placed_for_ == delivery) return;
  if (design_.grid().pixels() == 0)
    throw InputError("grid", "the grid lists no points; name them with select_points first");
  const auto mesh =
      (delivery == Delivery::once ? scatter_mesh : broadcast_mesh)(*world_, design_.grid());
  place(mesh->latitudes, mesh->longitudes);
  placed_for_ = delivery;
}

std::vector<std::string> PointEngine::select_points(std::span<const double> latitudes,
                                                    std::span<const double> longitudes,
                                                    Masks masks) {
  const Ranks& world = *world_;
  world.together([&] {
    check_points(latitudes, longitudes, masks);
    check_within_region(design_.grid(), latitudes, longitudes);
  });
  place(latitudes, longitudes);
  placed_for_ = Delivery::selected;
  if (!has_walks()) return {};

  std::optional<ClosePair> pair;
  world.together([&] { pair = closest_pair(design_.field(), latitudes, longitudes); });
  bool inexact = false;
  world.together([&] {
    inexact = !first_plan().exact_centre &&
              points_show_low_modes(first_plan(), latitudes, longitudes,
                                    pair ? std::optional(pair->angle) : std::nullopt);
  });
  std::vector<std::string> notices;
  if (world.agree(nullptr, inexact)) {
    notices.emplace_back(
        "with lmin, the variances and differences of these points are wrong near the centre of the "
        "region; set modes.exact_centre to true, which gives a seed different maps");
  }
  // The closest pair of all ranks has the cure for all.
  const std::int64_t need = pair ? std::llround(1e6 * pair->resolution_km) : INT64_MAX;
  const auto rank = static_cast<int>(world.min(need == world.min(need) ? world.rank() : INT32_MAX));
  const auto own =
      pair ? closeness_notice(*first_plan().hidden, *design_.grid().resolution_km(), *pair)
           : std::nullopt;
  const std::string notice = world.broadcast(own.value_or(""), rank);
  if (!notice.empty())
    notices.push_back(world.size() > 1 ? fmt::format("on rank {}, {}", rank, notice) : notice);
  return notices;
}

void PointEngine::place(std::span<const double> latitudes, std::span<const double> longitudes) {
  placed_for_.reset();
  count_ = std::ssize(latitudes);
  world_->together([&] {
    masked_.clear();
    for (std::uint32_t i = 0; i < count_; ++i) {
      if (std::isnan(latitudes[i])) masked_.push_back(i);
    }
    if (has_walks())
      residual_.emplace(first_plan(), setting_.seed, latitudes, longitudes,
                        cache_bytes(for_residual));
  });
  for (PointStage& stage : stages_) {
    stage.select(count_, [&](std::int64_t i) -> HiddenGrid::Position {
      if (std::isnan(latitudes[i])) return {-1, 0};
      if (!stage.plan().walks.empty()) return residual_->position(i);  // which it has found already
      return stage.plan().hidden->position(latitudes[i], longitudes[i]);
    });
  }
}

std::int64_t PointEngine::run(const Ensemble& ensemble, Range maps, PixelSink& sink,
                              Delivery delivery) {
  std::int64_t most = std::min(expect(ensemble, delivery).round, maps.size());
  const std::int64_t room =
      world_->min(count_ == 0 ? maps.size() : std::ssize(sink.memory_from(maps.begin)) / count_);
  const bool in_place = room >= most;
  if (in_place) most = whole_round(256, room, ensemble);
  if (!in_place) world_->together([&] { own_array_.reserve(most * count_); });
  const std::int64_t first =
      delivery == Delivery::once
          ? Range{0, design_.grid().pixels()}.part(world_->rank(), world_->size()).begin
          : 0;

  times_ = {};
  std::int64_t done = 0;
  for (bool stop = false; done < maps.size() && !stop;) {
    const Range round{maps.begin + done, std::min(maps.begin + done + most, maps.end)};
    double* out = in_place ? sink.memory_from(round.begin).data() : own_array_.data();
    if (!fill(ensemble, round, out,
              [&](double /*made*/) { return sink.keep_going(static_cast<double>(done)); }))
      break;
    world_->together([&] {
      for (std::int64_t i = 0; !in_place && i < round.size(); ++i)
        sink.write({round.begin + i, first, {out + i * count_, out + (i + 1) * count_}});
    });
    done += round.size();
    // A pipeline finishes its last block whatever it is told, and a round may have no other.
    const std::exception_ptr error = Ranks::attempt([&] {
      sink.finished(done);
      stop = !sink.keep_going(static_cast<double>(done));
    });
    stop = world_->agree(error, stop);
  }
  return done;
}

// Returns false, with `out` unfinished, if `keep_going` has done so on any rank.
bool PointEngine::fill(const Ensemble& ensemble, Range maps, double* out,
                       const std::function<bool(double)>& keep_going) {
  const auto alone = [&](const auto& work) {
    const Stopwatch clock;
    world_->together(work);
    times_.sink += clock.seconds();
  };
  if (has_walks()) {
    alone([&] {
      Team team(threads_for(maps));
      residual_->write(team, ensemble, maps, out);
    });
  }
  for (PointStage& stage : stages_) {
    if (!stage.run(ensemble, maps, out, has_walks(), keep_going)) return false;
    times_ += stage.times();
  }
  alone([&] { finish(ensemble, maps, out); });
  return true;
}

void PointEngine::finish(const Ensemble& ensemble, Range maps, double* out) const {
  const std::int64_t tasks = divide_up(count_, values_per_task);
  Team(threads_for(maps)).each(maps.size() * tasks, [&](int /*thread*/, std::int64_t i) {
    const Range points = Range{0, count_}.part(i % tasks, tasks);
    double* map = out + i / tasks * count_;
    value_map_.apply(ensemble[maps.begin + i / tasks], {map + points.begin, map + points.end});
  });
  for (std::int64_t map = 0; map < maps.size(); ++map) {
    for (const std::uint32_t point : masked_)
      out[map * count_ + point] = std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace

std::unique_ptr<Engine> make_point_engine(const Design& design, const Ranks& ranks,
                                          const EngineSetting& setting) {
  return std::make_unique<PointEngine>(design, ranks, setting);
}

std::int64_t round_on_points(std::int64_t points, const Ensemble& ensemble) {
  return whole_round(32, std::clamp<std::int64_t>((1 << 24) / (points + 1), 3, 4096), ensemble);
}

}  // namespace ringwalk
