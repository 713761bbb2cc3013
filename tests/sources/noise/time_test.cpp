#include <doctest/doctest.h>

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <map>

#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/sources/noise/noise.hpp"

namespace ringwalk::test {
namespace {

using Weights = std::map<std::int64_t, double>;

// w(t) = Σ_s weight[s] ξ(s). Ancestors are resolved from the finest level to the coarsest.
Weights weights_of(const Bisection& series, std::int64_t t) {
  Weights weights;
  Weights open{{t, 1}};
  while (!open.empty()) {
    const auto finest = std::ranges::min_element(open, {}, [&](const auto& entry) {
      return static_cast<std::uint64_t>(series.rule(entry.first).reach - 1);
    });
    const auto [s, share] = *finest;
    open.erase(finest);
    const auto [reach, pull, kick] = series.rule(s);
    weights[s] += share * kick;
    if (reach == 0) continue;
    open[s - reach] += share * pull;
    open[s + reach] += share * pull;
  }
  return weights;
}

Design timed(const Spectrum& spectrum, const Grid& grid) {
  Options options;
  options.seed = 9;
  options.step_hours = 2;
  return {spectrum, grid, options};
}

std::vector<double> frames_of(MapMaker& maker, Range samples, Range steps) {
  std::vector<double> maps(samples.size() * steps.size() * maker.pixels(), NAN);
  maker.fill({samples, steps}, std::span(maps));
  return maps;
}

}  // namespace

TEST_SUITE_BEGIN("time");

TEST_CASE("the weights give the correlation exp(-lag/tau), from any step") {
  for (const double tau : {0.01, 0.5, 1.0, 6.0, 36.0, 1000.0, 52560.0, 1e6}) {
    const Bisection series(1 / tau);
    const std::int64_t span = std::int64_t{1} << (series.levels() - 1);
    for (const std::int64_t t : {0L, 1L, span / 2, span - 1, 999'983L, 1'000'000'000L}) {
      const Weights now = weights_of(series, t);
      CHECK(std::ssize(now) <= series.levels() + 1);
      for (const double lag : {0.0, 1.0, 2.0, 3.0, 17.0, tau, 3 * tau, 20 * tau, 80 * tau}) {
        double covariance = 0;
        for (const auto& [s, weight] : weights_of(series, t + std::llround(lag)))
          covariance += now.contains(s) ? weight * now.at(s) : 0;
        INFO("tau ", tau, ", step ", t, ", lag ", lag);
        CHECK(std::abs(covariance - std::exp(-std::round(lag) / tau)) < 1e-12);
      }
    }
  }
}

TEST_CASE("the normals of a batch are those weights times the normals of each step's key") {
  const NoiseName name{NoiseName::Kind::walk, 0, 1 / 36.0};
  AncestorBudget budget;
  Noise noise(5, name, 1, budget);
  std::vector<Frame> frames{{3, 2046}, {3, 2047}, {3, 2048}, {3, 2049}, {4, 77}};
  noise.begin(frames);
  Noise::Scratch scratch;
  const ComplexLanes* w = noise.draw(std::array{Place{32, 7}}, 0, scratch);
  for (const auto [sample, step, layer, component] : frames) {
    double expected = 0;
    for (const auto& [s, weight] : weights_of(Bisection(*name.decay), step)) {
      ComplexLanes fresh;
      draw_normals(noise_key(5, name, s),
                   std::array{Draw{32, 7, static_cast<std::uint64_t>(sample)}}, &fresh);
      expected += weight * fresh.im[9];
    }
    CHECK(std::abs((w++)->im[9] - expected) < 1e-14);
  }
}

TEST_CASE("stepping, jumping and a run of steps give the same bits, within any budget") {
  const Design design = timed(Spectrum::sum({Spectrum::matern(1, 9).with_lmin(2).with_timescale(14),
                                             Spectrum::matern(2, 4).with_timescale(0),
                                             Spectrum::power_law(3, 40).with_timescale(300),
                                             Spectrum::power_law(2, 20).with_timescale(5)}),
                              Grid::octahedral(9));
  const std::int64_t pixels = design.grid().pixels();
  constexpr Range steps{250, 290};
  MapMaker at_once(design, Solo(), {});
  const std::vector<double> expected = frames_of(at_once, {0, 2}, steps);
  for (const std::int64_t budget : {0, 150'000, 400'000, 1 << 30}) {
    MapMaker stepper(design, Solo(), {.sharing = {{}, 1, budget}});
    const auto check = [&](std::int64_t sample, Range own) {
      INFO("budget ", budget, ", sample ", sample, ", step ", own.begin);
      CHECK(std::ranges::equal(
          frames_of(stepper, {sample, sample + 1}, own),
          std::span(expected).subspan((sample * steps.size() + own.begin - steps.begin) * pixels,
                                      own.size() * pixels)));
    };
    for (std::int64_t t = steps.begin; t < 270; ++t) {
      for (const std::int64_t sample : {0, 1}) check(sample, {t, t + 1});
    }
    // A batch that is given up leaves nothing half made behind.
    std::vector<double> unfinished(pixels);
    CHECK_THROWS_AS(stepper.fill({{1, 2}, {270, 271}}, std::span(unfinished), PixelOrder::ring,
                                 []() -> bool { throw RunError("stop"); }),
                    RunError);
    for (const Range own :
         {Range{271, 272}, {272, 277}, {277, 278}, {255, 256}, {256, 257}, {257, 290}})
      check(1, own);
  }
}

TEST_CASE("stepping forward draws about one normal a step, even with room for a few ancestors") {
  for (const std::int64_t room : {5, 20}) {
    AncestorBudget budget{room * 4096};
    Noise noise(1, {NoiseName::Kind::walk, 0, 1e-3}, 1, budget);
    std::int64_t drawn = 0;
    for (std::int64_t t = 0; t < 1024; ++t) {
      noise.begin(std::array{Frame{0, t}});
      drawn += noise.fresh_normals();
      noise.end();
    }
    CHECK(drawn < (room == 20 ? 1.05 : 2.5) * 1024);
  }
}

TEST_CASE("maps have the covariance of each part times its correlation in time, early and late") {
  // The first part is short enough in range to have a fifth of its variance in the tail.
  const std::vector<Spectrum> parts{Spectrum::matern(1, 12).with_variance(1),
                                    Spectrum::matern(2, 2).with_lmin(2).with_variance(0.7),
                                    Spectrum::power_law(2, 9).with_variance(0.5)};
  constexpr std::array hours{12.0, 2.0, 40.0};
  const Spectrum spectrum =
      Spectrum::sum({parts[0].with_timescale(hours[0]), parts[1].with_timescale(hours[1]),
                     parts[2].with_timescale(hours[2])});
  constexpr std::int64_t n = 1500;
  constexpr std::int64_t length = 4;
  const boost::math::chi_squared law(n);
  for (const Grid& grid : {Grid::equiangular(9, 16, true), Grid::healpix(2)}) {
    MapMaker maker(timed(spectrum, grid), Solo(), {});
    const Ring& equator = grid.rings()[grid.rings().size() / 2];
    for (const std::int64_t first : {0, 1'000'000'000}) {
      const std::vector<double> maps = frames_of(maker, {0, n}, {first, first + length});
      for (const auto& [pixel, east] :
           {std::pair{0L, 0L}, {equator.offset, 0L}, {equator.offset, 1L}}) {
        for (const std::int64_t lag : {1, 3}) {
          const std::array angle{equator.longitude(east) - equator.longitude(0)};
          double covariance = 0;
          for (std::size_t p = 0; p < parts.size(); ++p) {
            covariance += parts[p].covariance(std::array{angle[0] * M_PI / 180})[0] *
                          std::exp(-2 * static_cast<double>(lag) / hours[p]);
          }
          for (const double sign : {1.0, -1.0}) {
            double squares = 0;
            for (std::int64_t i = 0; i < n; ++i) {
              const double* series = &maps[i * length * grid.pixels() + pixel];
              squares += std::pow(series[0] + sign * series[lag * grid.pixels() + east], 2);
            }
            const std::array pair{pixel, pixel + east};
            INFO("step ", first, ", pixels ", pair[0], " and ", pair[1], ", lag ", lag);
            const double p = cdf(law, squares / (2 * (spectrum.variance() + sign * covariance)));
            CHECK((p > 1e-6 && p < 1 - 1e-6));
          }
        }
      }
    }
  }
}

TEST_CASE("a part without a timescale is refused, and so is a step of a field without time") {
  const Spectrum still = Spectrum::matern(1, 3);
  CHECK_THROWS_WITH_AS(timed(Spectrum::sum({still.with_timescale(3), still}), Grid::healpix(1)),
                       doctest::Contains("timescale_hours"), InputError);
  MapMaker maker(Design(still, Grid::healpix(1), {}), Solo(), {});
  CHECK_THROWS_AS(frames_of(maker, {0, 1}, {1, 2}), InputError);
}

TEST_CASE("the logistic field and a clipped one are functions of the same Gaussian field") {
  const auto map_with = [](Distribution distribution, std::optional<std::array<double, 2>> clip) {
    Options options;
    options.distribution = distribution;
    options.clip = clip;
    if (distribution == Distribution::logistic) options.mean = 3;
    MapMaker maker(Design(Spectrum::power_law(1, 9).with_variance(4), Grid::healpix(3), options),
                   Solo(), {});
    return frames_of(maker, {0, 1}, {0, 1});
  };
  const std::vector<double> gaussian = map_with(Distribution::gaussian, {});
  const std::vector<double> clipped = map_with(Distribution::gaussian, std::array{-1.0, 0.5});
  const std::vector<double> logistic = map_with(Distribution::logistic, std::array{1.0, 9.0});
  for (std::size_t i = 0; i < gaussian.size(); ++i) {
    CHECK(clipped[i] == std::clamp(gaussian[i], -1.0, 0.5));
    CHECK(std::abs(logistic[i] - std::max(3 * (1 + std::tanh(gaussian[i] / 2)), 1.0)) < 1e-13);
  }
  CHECK(std::ranges::count(logistic, 1.0) > 5);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
