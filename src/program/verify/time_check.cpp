#include "program/verify/time_check.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "program/verify/implied.hpp"
#include "ringwalk/sources/noise/bisection.hpp"

namespace ringwalk {
namespace {

// The weight of each ξ in w(t). A step's parents have longer reaches than itself, so taking the
// shortest reach first visits each ancestor once.
std::map<std::int64_t, double> weights_of(const Bisection& bisection, std::int64_t t) {
  const auto place = [&](std::int64_t step) {
    return std::pair(static_cast<std::uint64_t>(bisection.rule(step).reach - 1), step);
  };
  std::map<std::int64_t, double> weights;
  for (std::map pending{std::pair(place(t), 1.0)}; !pending.empty();) {
    const auto node = pending.extract(pending.begin());
    const std::int64_t step = node.key().second;
    const auto [reach, pull, kick] = bisection.rule(step);
    weights[step] += node.mapped() * kick;
    if (reach == 0) continue;
    pending[place(step - reach)] += node.mapped() * pull;
    pending[place(step + reach)] += node.mapped() * pull;
  }
  return weights;
}

double largest_time_error(const Bisection& bisection, double decay, std::int64_t first_step) {
  // Numbers that grow by half meet the bisection's powers of two in every way.
  std::vector<std::int64_t> distances{0, 1};
  while (distances.size() < 8 || static_cast<double>(distances.back()) * decay < 80)
    distances.push_back(distances.back() + distances.back() / 2 + 1);

  double largest = 0;
  for (const std::int64_t offset : distances) {
    const auto earlier = weights_of(bisection, first_step + offset);
    for (const std::int64_t lag : distances) {
      double correlation = 0;
      for (const auto& [step, weight] : weights_of(bisection, first_step + offset + lag)) {
        if (const auto found = earlier.find(step); found != earlier.end())
          correlation += weight * found->second;
      }
      const double model = lag == 0 ? 1 : std::exp(-static_cast<double>(lag) * decay);
      const double error = std::abs(correlation - model);
      if (!std::isfinite(error)) return 1;
      largest = std::max(largest, error);
    }
  }
  return largest;
}

}  // namespace

double TimeCheck::largest_error() const { return std::ranges::max(parts, {}, &Part::error).error; }

TimeCheck check_time(const Design& design, std::int64_t first_step) {
  TimeCheck check;
  const auto add = [&](const auto& part) {
    const double decay = model_decay(design.field(), part.terms).value_or(0);
    check.parts.push_back(
        {part.terms, design.field().spectrum.terms()[part.terms[0] - 1].timescale_hours.value_or(0),
         largest_time_error(Bisection(part.noise.decay.value_or(1)), decay, first_step)});
  };
  for (const RingPlan& plan : design.plans()) {
    std::ranges::for_each(plan.walks, add);
    std::ranges::for_each(plan.bands, add);
  }
  return check;
}

std::vector<std::int64_t> sampled_lags(const Design& design) {
  if (!design.field().step_hours) return {};
  std::set<std::int64_t> timescales;
  for (const SpectrumTerm& term : design.field().spectrum.terms()) {
    const double steps = term.timescale_hours.value_or(0) / *design.field().step_hours;
    timescales.insert(std::max<std::int64_t>(std::llround(steps), 2));
  }
  std::vector<std::int64_t> lags{1, *timescales.begin()};
  if (timescales.size() > 1) lags.push_back(*timescales.rbegin());
  return lags;
}

}  // namespace ringwalk
