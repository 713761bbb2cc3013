#include "program/verify/probes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>
#include <tuple>

#include "ringwalk/plan/roughness.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t small_grid = 40;

// 0 ... last: all if they are few, else about this many, spaced ever wider.
std::set<std::int64_t> offsets(std::int64_t last, int about) {
  std::set<std::int64_t> chosen{0};
  for (int i = 0; i <= about && last > 0; ++i) {
    chosen.insert(last <= about ? std::min<std::int64_t>(i, last)
                                : std::llround(std::pow(last, 1.0 * i / about)));
  }
  return chosen;
}

std::int64_t farthest_lag(const Ring& ring) { return std::min(ring.circle / 2, ring.size - 1); }

class PairList {
 public:
  explicit PairList(const Grid& grid) : grid_(grid), order_(grid.rings().size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](std::int64_t i) { return -grid.rings()[i].latitude; });
  }

  // Rings are counted from the north here, whatever their order in the grid.
  [[nodiscard]] const Ring& ring(std::int64_t i) const { return grid_.rings()[order_[i]]; }

  void add(std::string_view region, std::int64_t i, std::int64_t j, std::int64_t lag) {
    if (j < 0 || j >= std::ssize(order_) || !seen_.emplace(region, i, j, lag % ring(j).size).second)
      return;
    pairs.push_back({{order_[i], 0}, {order_[j], lag % ring(j).size}, region});
  }

  std::vector<PixelPair> pairs;

 private:
  const Grid& grid_;
  std::vector<std::int64_t> order_;
  std::set<std::tuple<std::string_view, std::int64_t, std::int64_t, std::int64_t>> seen_;
};

void add_meridian(PairList& list, std::int64_t count, std::int64_t equator) {
  if (count <= small_grid) {
    for (std::int64_t i = 0; i < count; ++i) {
      for (std::int64_t j = i; j < count; ++j) list.add("meridian", i, j, 0);
    }
    return;
  }
  for (const std::int64_t k : offsets(count / 2, 12)) {
    for (const std::int64_t j : {equator - k, equator + k}) list.add("meridian", equator, j, 0);
  }
  for (std::int64_t k = 1; k < 12; ++k) {
    const std::int64_t i = k * count / 12;
    for (const std::int64_t j : {i, i + 1, i + 2, count - 1 - i}) list.add("meridian", i, j, 0);
    list.add("meridian", i, i, 1);
    list.add("meridian", i, i + 1, 1);
  }
}

void add_poles(PairList& list, std::int64_t count) {
  for (std::int64_t k = 0; k < std::min<std::int64_t>(3, count); ++k) {
    for (const std::int64_t i : {k, count - 1 - k}) {
      for (const std::int64_t j : {i, i == k ? i + 1 : i - 1}) {
        if (j < 0 || j == count) continue;
        const std::int64_t far = farthest_lag(list.ring(j));
        for (const std::int64_t lag : {0L, 1L, far / 2, far}) list.add("poles", i, j, lag);
      }
    }
  }
}

}  // namespace

std::vector<PixelPair> probe_pairs(const Grid& grid) {
  PairList list(grid);
  const std::int64_t count = std::ssize(grid.rings());
  std::int64_t equator = 0;
  for (std::int64_t i = 1; i < count; ++i) {
    if (std::abs(list.ring(i).latitude) < std::abs(list.ring(equator).latitude)) equator = i;
  }
  for (const std::int64_t lag : offsets(farthest_lag(list.ring(equator)), small_grid))
    list.add("equator", equator, equator, lag);
  add_meridian(list, count, equator);
  add_poles(list, count);
  return std::move(list.pairs);
}

std::vector<PixelPair> neighbour_pairs(const Grid& grid) {
  std::vector<Neighbours> all = neighbouring_rings(grid);
  const std::int64_t count = std::ssize(all);
  std::set<std::pair<std::int64_t, std::int64_t>> chosen;
  const auto choose = [&](std::int64_t i) { chosen.emplace(all[i].north, all[i].south); };
  const std::int64_t spread = count <= small_grid ? count : 13;
  for (std::int64_t k = 0; k < spread; ++k)
    choose(k * (count - 1) / std::max<std::int64_t>(spread - 1, 1));
  const auto choose_least = [&](auto&& distance) {
    std::ranges::stable_sort(all, {}, distance);
    for (std::int64_t i = 0; i < std::min<std::int64_t>(count, 8); ++i) choose(i);
  };
  choose_least([](const Neighbours& rings) { return rings.gap.angle; });
  choose_least(&Neighbours::mercator_distance);

  std::vector<PixelPair> pairs;
  pairs.reserve(chosen.size());
  for (const auto& [north, south] : chosen) pairs.push_back({{north, 0}, {south, 0}, "neighbours"});
  return pairs;
}

std::vector<RingPlace> ring_places(const std::vector<RingPair>& pairs) {
  std::vector<RingPlace> places(2 * pairs.size());
  for (std::int64_t pair = 0; pair < std::ssize(pairs); ++pair) {
    for (int side = 0; side < 2; ++side) {
      if (pairs[pair].rings[side] != no_ring) places[pairs[pair].rings[side]] = {pair, side};
    }
  }
  return places;
}

TwoPixels places_of(const Grid& grid, const PixelPair& pair) {
  return {grid.rings()[pair.a.ring].offset + pair.a.index,
          grid.rings()[pair.b.ring].offset + pair.b.index};
}

Pixel pixel_at(const Grid& grid, std::int64_t place) {
  const auto ring = std::ranges::upper_bound(grid.rings(), place, {}, &Ring::offset) - 1;
  return {ring - grid.rings().begin(), place - ring->offset};
}

double longitude_between(const Grid& grid, const PixelPair& pair) {
  const auto longitude = [&](Pixel pixel) {
    return grid.rings()[pixel.ring].longitude(pixel.index);
  };
  return (longitude(pair.b) - longitude(pair.a)) / 180 * std::numbers::pi;
}

double angle_between(const Grid& grid, const PixelPair& pair) {
  // The haversine of the angle and of its supplement: together they are accurate at both ends.
  const double a = grid.rings()[pair.a.ring].colatitude;
  const double b = grid.rings()[pair.b.ring].colatitude;
  const double half = longitude_between(grid, pair) / 2;
  const double width = std::sqrt(std::abs(std::sin(a) * std::sin(b)));
  return 2 * std::atan2(std::hypot(std::sin((a - b) / 2), width * std::sin(half)),
                        std::hypot(std::cos((a + b) / 2), width * std::cos(half)));
}

}  // namespace ringwalk
