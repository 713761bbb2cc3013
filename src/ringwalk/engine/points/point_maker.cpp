#include "ringwalk/engine/points/point_maker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ringwalk/plan/close_pairs.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t values_per_task = 1 << 14;

// Of the memory for ancestors in time, roughly by how much noise each draws.
enum CacheShare { for_walks = 4, for_residual = 1, for_bands = 1 };

Sharing with_cache_share(Sharing sharing, const Design& design, int share) {
  const int whole = (design.walks.empty() ? 0 : for_walks + for_residual) +
                    (design.bands.empty() ? 0 : for_bands);
  sharing.cache_bytes = sharing.cache_bytes / whole * share;
  return sharing;
}

}  // namespace

PointMaker::PointMaker(Design design, const Ranks& ranks, const Ensemble& expected,
                       const Sharing& sharing, const std::function<void()>& pause)
    : design_(std::move(design)), world_(ranks.split(0)), sharing_(sharing) {
  if (!design_.bands.empty()) {
    bands_.emplace(*design_.points->bands, hidden_bands(design_), ranks, expected,
                   with_cache_share(sharing, design_, for_bands), pause);
  }
  if (!design_.walks.empty()) {
    walks_.emplace(*design_.points->walks, hidden_walks(design_), ranks, expected,
                   with_cache_share(sharing, design_, for_walks), pause);
  }
}

void PointMaker::select(std::span<const double> latitudes, std::span<const double> longitudes,
                        Masks masks) {
  world_->together([&] {
    check_points(latitudes, longitudes, masks);
    check_within_region(design_.grid, latitudes, longitudes);
  });
  count_.reset();
  const std::int64_t count = std::ssize(latitudes);
  world_->together([&] {
    masked_.clear();
    for (std::uint32_t i = 0; i < count; ++i) {
      if (std::isnan(latitudes[i])) masked_.push_back(i);
    }
    if (!walks_) return;
    residual_.emplace(walks_->hidden(), walks_->pipeline().design(), latitudes, longitudes,
                      with_cache_share(sharing_, design_, for_residual).cache_bytes);
  });
  constexpr HiddenGrid::Position nowhere{-1, 0};
  if (walks_) {
    walks_->select(count, [&](std::int64_t i) {
      return std::isnan(latitudes[i]) ? nowhere : residual_->position(i);
    });
  }
  if (bands_) {
    bands_->select(count, [&](std::int64_t i) {
      return std::isnan(latitudes[i]) ? nowhere
                                      : bands_->hidden().position(latitudes[i], longitudes[i]);
    });
  }
  count_ = count;
}

bool PointMaker::fill(const Ensemble& ensemble, Range maps, double* out,
                      const std::function<bool()>& keep_going) {
  if (maps.size() == 0) return true;
  const auto alone = [&](const auto& work) {
    const Stopwatch clock;
    world_->together(work);
    times_.sink += clock.seconds();
  };
  if (walks_) {
    alone([&] {
      Team team(threads_for(maps.size()));
      residual_->write(team, ensemble, maps, out);
    });
  }
  for (std::optional<PointStage>* stage : {&walks_, &bands_}) {
    if (!*stage) continue;
    if (!(*stage)->run(ensemble, maps, out, walks_.has_value(), keep_going)) return false;
    times_ += (*stage)->times();
  }
  alone([&] { finish(ensemble, maps, out); });
  return true;
}

int PointMaker::threads_for(std::int64_t maps) const {
  return static_cast<int>(
      std::clamp<std::int64_t>(maps * *count_ / (4 * values_per_task), 1, sharing_.threads));
}

void PointMaker::finish(const Ensemble& ensemble, Range maps, double* out) const {
  const std::int64_t tasks = divide_up(*count_, values_per_task);
  Team(threads_for(maps.size())).each(maps.size() * tasks, [&](int /*thread*/, std::int64_t i) {
    const Range points = Range{0, *count_}.part(i % tasks, tasks);
    double* map = out + i / tasks * *count_;
    value_map_.apply(ensemble[maps.begin + i / tasks], {map + points.begin, map + points.end});
  });
  for (std::int64_t map = 0; map < maps.size(); ++map) {
    for (const std::uint32_t point : masked_)
      out[map * *count_ + point] = std::numeric_limits<double>::quiet_NaN();
  }
}

// The maps of a lot share their gains and their ancestors, so it is as large as a block may be.
std::int64_t PointMaker::maps_per_lot(std::int64_t points, const Ensemble& ensemble) {
  const std::int64_t most = std::clamp<std::int64_t>((1 << 24) / (points + 1), 3, 4096);
  const std::int64_t set = ensemble.maps_per_step();
  const std::int64_t wanted = std::min(most, std::max<std::int64_t>(set, 32));
  return wanted - wanted % (wanted >= set ? set : ensemble.components);
}

std::int64_t PointMaker::stream(const Ensemble& ensemble, Range maps,
                                const std::function<void(Range, std::span<const double>)>& take,
                                const std::function<bool()>& keep_going) {
  const std::int64_t most = std::min(maps_per_lot(-world_->min(-*count_), ensemble), maps.size());
  world_->together([&] { lot_.reserve(most * *count_); });
  times_ = {};
  Range lot{0, maps.begin};
  while (lot.end < maps.end) {
    lot = {lot.end, std::min(lot.end + most, maps.end)};
    if (!fill(ensemble, lot, lot_.data(), keep_going)) return lot.begin - maps.begin;
    take(lot, {lot_.data(), lot_.data() + lot.size() * *count_});
  }
  return maps.size();
}

std::string closeness_notice_of_all(const PointMaker& maker, std::span<const double> latitudes,
                                    std::span<const double> longitudes) {
  const Design& design = maker.design();
  const Ranks& world = maker.world();
  if (design.walks.empty()) return "";
  std::optional<ClosePair> pair;
  world.together([&] { pair = closest_pair(design.spectrum, latitudes, longitudes); });
  // The closest pair of all ranks has the cure for all.
  const std::int64_t need = pair ? std::llround(1e6 * pair->resolution_km) : INT64_MAX;
  const auto rank = static_cast<int>(world.min(need == world.min(need) ? world.rank() : INT32_MAX));
  std::string notice = pair ? closeness_notice(*design.points, *pair).value_or("") : "";
  if (!notice.empty() && world.size() > 1) notice = fmt::format("on rank {}, {}", rank, notice);
  return world.broadcast(notice, rank);
}

std::string describe_hidden_grids(const Design& design) {
  std::string text;
  const auto add = [&](const HiddenGrid& hidden, const std::string& where) {
    text += fmt::format("{}{} rings of {} pixels, {:.3g} km apart{}", text.empty() ? "" : "; ",
                        hidden.rings, hidden.nlon, earth_radius_km * hidden.spacing(), where);
  };
  if (const std::optional<HiddenGrid>& walks = design.points->walks) {
    const auto [latitude, longitude, km] = *design.grid.region();
    add(*walks, walks->rings > walks->intervals
                    ? ""
                    : fmt::format(", within {} km of lat {}, lon {}", km, latitude, longitude));
  }
  if (design.points->bands) add(*design.points->bands, text.empty() ? "" : ", for the band limit");
  return text;
}

Range select_share(PointMaker& maker) {
  const Ranks& world = maker.world();
  const Mesh& mesh = *maker.design().grid.mesh();
  const Range all{0, mesh.size()};
  if (world.size() == 1) {
    maker.select(mesh.latitudes, mesh.longitudes, Masks::allowed);
    return all;
  }
  const Range own = all.part(world.rank(), world.size());
  std::vector<int> sent(world.size());
  std::vector<int> received(world.size());
  for (int rank = 0; world.rank() == 0 && rank < world.size(); ++rank)
    sent[rank] = static_cast<int>(all.part(rank, world.size()).size());
  received[0] = static_cast<int>(own.size());
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  world.together([&] { latitudes = longitudes = std::vector<double>(own.size()); });
  world.exchange(mesh.latitudes.data(), sent, latitudes.data(), received);
  world.exchange(mesh.longitudes.data(), sent, longitudes.data(), received);
  maker.select(latitudes, longitudes, Masks::allowed);
  return own;
}

std::shared_ptr<const Mesh> broadcast_mesh(const Ranks& world, const Grid& grid) {
  if (world.size() == 1) return grid.mesh();
  std::shared_ptr<Mesh> mesh;
  world.together([&] {
    mesh = std::make_shared<Mesh>(*grid.mesh());
    mesh->latitudes.resize(mesh->size());
    mesh->longitudes.resize(mesh->size());
  });
  world.broadcast_bytes(std::as_writable_bytes(std::span(mesh->latitudes)), 0);
  world.broadcast_bytes(std::as_writable_bytes(std::span(mesh->longitudes)), 0);
  return mesh;
}

}  // namespace ringwalk
