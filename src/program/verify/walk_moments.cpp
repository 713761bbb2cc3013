#include "program/verify/walk_moments.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

// A ring's g is linear in the normals drawn between the equator and the ring. This follows it back,
// row by row, as g = v·x + (terms in later normals), and yields the coefficient of each normal.
struct Response {
  std::int64_t row;  // the ring's own
  int side;
  std::vector<Lanes> v{};  // empty before the ring's row, and once it has decayed to nothing
  Lanes to_noise{};
  bool active = false;

  void go_back(std::int64_t at, std::span<const int> orders, std::span<const Lanes> gains) {
    const bool own = at == row;
    to_noise = own ? gains[0] : 0;
    const Lanes* a = &gains[1];
    std::size_t first = 0;
    double largest = 0;
    std::array<Lanes, limits::order> old;
    for (const int order : orders) {
      if (own) v.resize(first + order);
      if (own) v[first] = 1;
      for (int p = 0; p < order; ++p) {
        // The south starts from the equator's state with its odd derivatives negated.
        old[p] = v[first + p] * (at == 0 && side == 1 && p % 2 == 1 ? -1 : 1);
        if (!own) to_noise += old[p] * a[order * order + p];
      }
      for (int q = 0; q < order; ++q) {
        Lanes sum;
        for (int p = 0; p < order; ++p) sum += old[p] * a[p * order + q];
        v[first + q] = sum;
        for (const double x : sum.values) largest = std::max(largest, std::abs(x));
      }
      a += order * (order + 1);
      first += order;
    }
    if (largest < 1e-60 && at > 0) v.clear();
  }
};

// The tail of each bin of a ring, as the variance of a mode that stands for ±m.
Lanes ring_tail(const RingPlan& plan, const Tail& tail, const Strip& strip, std::int64_t ring,
                const RingPlace& place) {
  const std::int64_t size = plan.grid.rings()[ring].size;
  const std::int64_t last = size / 2;
  if (!plan.tail || plan.tail_in_walk() || strip.first_mode > last) return 0;
  const Lanes bins =
      each_lane([&](int i) { return static_cast<double>(std::min(strip.first_mode + i, last)); });
  return tail.bin_variance(place.pair, place.side, bins) * each_lane([&](int i) {
           const std::int64_t bin = strip.first_mode + i;
           return bin > last ? 0 : (2 * bin == size ? 0.5 : 1);
         });
}

// Adds what one row's normals give to two rings.
void add_row(const Response& a, const Response& b, bool equator, MomentsOf<Lanes>& sum) {
  const auto add = [&](const Lanes& x, const Lanes& y) { sum += {x * y, 0.5 * (x - y) * (x - y)}; };
  if (a.side == b.side) {
    add(a.to_noise, b.to_noise);
  } else {
    add(a.to_noise, 0);
    add(0, b.to_noise);
  }
  for (std::size_t q = 0; equator && q < std::max(a.v.size(), b.v.size()); ++q)
    add(a.v.empty() ? 0 : a.v[q], b.v.empty() ? 0 : b.v[q]);
}

}  // namespace

std::vector<MomentsOf<Lanes>> strip_moments(const RingPlan& plan, const Filter& filter,
                                            const Strip& strip, std::span<const TwoRings> pairs) {
  const std::vector<RingPlace> places = ring_places(plan.ring_pairs);
  std::map<std::int64_t, Response> responses;
  const auto response_of = [&](std::int64_t ring) {
    const auto [ring_pair, side] = places[ring];
    return &responses.try_emplace(ring, Response{ring_pair + 1, side}).first->second;
  };
  std::vector<std::pair<Response*, Response*>> ends;
  for (const auto& [a, b] : pairs) ends.emplace_back(response_of(a), response_of(b));

  const Panel& panel = filter.panels[strip.panel];
  std::vector<Lanes> gains(panel.gain_count);
  std::vector<MomentsOf<Lanes>> sums(pairs.size());
  for (std::int64_t row = strip.pairs; row >= 0; --row) {
    bool expanded = false;
    for (auto& [ring, response] : responses) {
      const bool was_active =
          std::exchange(response.active, response.row == row || !response.v.empty());
      if (!response.active) {
        if (was_active) response.to_noise = 0;
        continue;
      }
      if (!std::exchange(expanded, true)) filter.gains(strip, row, gains);
      response.go_back(row, panel.orders, gains);
    }
    for (std::size_t i = 0; expanded && i < ends.size(); ++i) {
      const auto [a, b] = ends[i];
      if (a->active || b->active) add_row(*a, *b, row == 0, sums[i]);
    }
  }
  // g_0 takes one walk of unit noise, and the other modes two.
  const Lanes scale = each_lane([&](int i) { return strip.first_mode + i == 0 ? 1 : 2; }) *
                      strip.amplitude * strip.amplitude;
  for (auto& sum : sums) sum = {scale * sum.covariance, scale * sum.semivariance};
  return sums;
}

void add_walk(const RingPlan& plan, const Tail& tail, const Filter& filter, FourierSum& sum) {
  const std::vector<RingPlace> places = ring_places(plan.ring_pairs);
  for (const Strip& strip : filter.strips) {
    const auto tail_of = [&](std::int64_t ring) {
      return ring_tail(plan, tail, strip, ring, places[ring]);
    };
    auto modes = strip_moments(plan, filter, strip, sum.joined_rings());
    for (std::size_t i = 0; i < modes.size(); ++i) {
      auto& [covariance, semivariance] = modes[i];
      const auto [a, b] = sum.joined_rings()[i];
      if (a == b) covariance += tail_of(a);
      if (a != b) semivariance += 0.5 * (tail_of(a) + tail_of(b));
      for (int lane = 0; lane < lane_count; ++lane)
        sum.add(i, strip.first_mode + lane, {covariance[lane], semivariance[lane]});
    }
  }
}

}  // namespace ringwalk
