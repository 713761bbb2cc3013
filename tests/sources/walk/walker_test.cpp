#include "ringwalk/sources/walk/walker.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <complex>

#include "ringwalk/model/spectrum/degree_sums.hpp"
#include "ringwalk/sources/walk/low_degrees.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

// The sum of some sources on one strip, as (ring pair, map, hemisphere, mode).
std::vector<std::complex<double>> strip_of(const RingPlan& plan,
                                           const std::vector<SourcePlan>& sources,
                                           std::int64_t strip, Range samples,
                                           std::int64_t block_pairs) {
  AncestorBudget budget;
  Team team(1);
  std::vector<Frame> frames;
  for (std::int64_t sample = samples.begin; sample < samples.end; ++sample)
    frames.push_back({sample, 0});
  const std::int64_t walks = 2 * samples.size();
  const std::int64_t pairs = std::ssize(plan.ring_pairs);
  std::vector<ComplexLanes> memory(pairs * walks + 1);
  auto* modes = reinterpret_cast<std::complex<double>*>(memory.data());
  std::vector<std::complex<double>*> rows(pairs * walks);
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = modes + row * lane_count;
  for (const SourcePlan& planned : sources) {
    const auto source = planned.set_up({plan, 3, {strip, 1}, budget, Solo(), team});
    source->begin(frames);
    for (std::int64_t first = 0; first < pairs; first += block_pairs) {
      const Range block{first, std::min(first + block_pairs, pairs)};
      source->make(team, 0, 0, block,
                   {std::span(rows).subspan(first * walks, block.size() * walks), 0});
    }
    source->end();
  }
  return {modes, modes + pairs * walks * lane_count};
}

}  // namespace

TEST_SUITE_BEGIN("walk");

TEST_CASE("a walk has the same bits in any blocks and any batch") {
  for (const int version : {1, 2}) {
    const RingPlan plan =
        plan_of(Spectrum::matern(1.5, 8), Grid::equiangular(46, 92), {.noise_version = version});
    const std::vector walk{plan_walk(plan, 0, 1)};
    const auto whole = strip_of(plan, walk, 1, {0, 5}, 23);
    for (const std::int64_t block_pairs : {1, 3, 8})
      CHECK(strip_of(plan, walk, 1, {0, 5}, block_pairs) == whole);
    const auto last = strip_of(plan, walk, 1, {4, 5}, 23);
    constexpr std::int64_t map = std::int64_t{2} * lane_count;
    for (std::int64_t pair = 0; pair < 23; ++pair)
      CHECK(std::equal(&last[pair * map], &last[pair * map] + map, &whole[(5 * pair + 4) * map]));
  }
}

TEST_CASE("without its lowest degrees, a walked mode has the variance of the others") {
  // On so wide a cap the lowest degrees are most of each mode, and the equator is near.
  const Spectrum spectrum = Spectrum::matern(2, 4).with_lmin(20);
  RingPlan plan =
      plan_of(spectrum, Grid::from_latitudes(std::array{90.0, 75.0, 60.0, 45.0, 30.0, 15.0}, 64),
              {.m_max = 80, .tail = false});
  plan.walks[0].walks_low_modes = true;
  std::vector<double> power(3000);
  for (std::size_t l = 0; l < power.size(); ++l) power[l] = spectrum.power(static_cast<double>(l));

  constexpr std::int64_t samples = 2000;
  for (const std::int64_t strip : {0, 1}) {
    const auto modes = strip_of(plan, {plan_walk(plan, 0, 1), plan_low_degree_removal(plan, 0, 1)},
                                strip, {0, samples}, 4);
    for (const int lane : {0, 1, 3, 9}) {
      const auto m = static_cast<int>(strip * lane_count + lane);
      for (std::int64_t pair = 0; pair < 5; ++pair) {
        double sum = 0;
        for (std::int64_t map = 0; map < samples; ++map) {
          const std::complex<double> g = modes[2 * (pair * samples + map) * lane_count + lane];
          sum += m == 0 ? g.real() * g.real() : std::norm(g);
        }
        INFO("m = ", m, " on pair ", pair);
        CHECK(std::abs(sum / samples / mode_series(power, m, plan.ring_pairs[pair].theta) - 1) <
              4.5 * std::sqrt((m == 0 ? 2.0 : 1.0) / samples));
      }
    }
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
