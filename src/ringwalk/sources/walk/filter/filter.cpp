#include "ringwalk/sources/walk/filter/filter.hpp"

#include <cmath>

#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/sources/walk/filter/shared_fit.hpp"

namespace ringwalk {

Filter::Filter(const RingPlan& plan, const Tail& tail, Progression own) {
  Team alone(1);
  *this = Filter(plan, tail, own, Solo(), alone);
}

Filter::Filter(const RingPlan& plan, const Tail& tail, Progression own, const Ranks& world,
               Team& team)
    : panels(fit_panels(plan, tail, own, world, team)) {
  world.together([&] {
    strips.reserve(own.count);
    std::size_t panel = 0;
    for (std::int64_t i = 0; i < own.count; ++i) {
      while (own[i] >= panels[panel].strips.end) ++panel;
      const std::int64_t first = own[i] * lane_count;
      const Lanes amplitude = each_lane([&](int lane) {
        return first + lane == 0 ? 1.0 : (first + lane <= plan.m_max ? std::sqrt(0.5) : 0.0);
      });
      strips.push_back(
          {panels[panel].basis(own[i]), amplitude, first, plan.pairs_of(first), panel});
    }
  });
}

void Filter::gains(const Strip& strip, std::int64_t row, std::span<Lanes> out) const {
  const Panel& panel = panels[strip.panel];
  expand_series(panel.row(row), std::span(strip.basis).first(panel.terms(row)), out);
}

}  // namespace ringwalk
