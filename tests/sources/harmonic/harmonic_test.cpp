#include "ringwalk/sources/harmonic/harmonic.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/kernels/target.hpp"
#include "ringwalk/sources/noise/noise.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

std::vector<double> filled(MapMaker& maker, const Ensemble& ensemble) {
  std::vector<double> maps(ensemble.size() * maker.pixels(), NAN);
  maker.fill({ensemble.samples, ensemble.steps}, std::span(maps));
  return maps;
}

std::vector<double> first_map(const Spectrum& spectrum, const Grid& grid) {
  MapMaker maker(Design(spectrum, grid, {}), Solo(), {});
  return filled(maker, {{0, 1}});
}

// Σ_l a_lm λ_lm by the recurrence in single degrees, whose long doubles neither underflow nor lose
// digits at the poles. The normals are drawn here as docs/method.md says.
std::complex<long double> plain_mode(std::int64_t lmax, std::int64_t m, long double theta) {
  long double lambda = std::sqrt(1 / (4 * std::numbers::pi_v<long double>));
  for (std::int64_t j = 1; j <= m; ++j) lambda *= -std::sqrt(1 + 0.5L / j) * std::sin(theta);
  const auto epsilon = [m](long double l) { return std::sqrt((l * l - m * m) / (4 * l * l - 1)); };
  const std::uint64_t key = noise_key(0, {NoiseName::Kind::band, 0, {}}, 0);
  std::complex<long double> sum;
  std::array<ComplexLanes, 2> w;
  long double before = 0;
  for (std::int64_t l = m; l <= lmax; ++l) {
    const auto k = static_cast<std::uint32_t>((l - m) / 2);
    const auto stream = static_cast<std::uint32_t>(2 * m);
    if ((l - m) % 32 == 0)
      draw_normals(key, std::array{Draw{k, stream, 0}, Draw{k, stream + 1, 0}}, w.data());
    const auto& [re, im] = w[(l - m) % 2];
    const auto lane = static_cast<int>(k % lane_count);
    sum += lambda * std::complex<long double>(re[lane], im[lane]);
    const long double back = l > m ? epsilon(l) * before : 0;
    before = std::exchange(lambda, (std::cos(theta) * lambda - back) / epsilon(l + 1));
  }
  return m == 0 ? sum.real() : sum / std::sqrt(2.0L);
}

}  // namespace

TEST_SUITE_BEGIN("harmonic");

TEST_CASE("single modes of white noise to l = 8191 are exact from pole to pole, on every target") {
  constexpr std::int64_t lmax = 8191;
  const Grid grid = Grid::from_latitudes(
      std::vector<double>{90, 89.995, -89.9, 88, 80, 68.4, -45.1, 44, 20, -3, 0.004, 0}, 1);
  const RingPlan plan = plan_of(Spectrum::table(std::vector(lmax + 1, 1.0)), grid);
  const double deviation = std::sqrt(plan.field.spectrum.variance());
  const Range pairs{0, std::ssize(plan.ring_pairs)};
  std::vector<ComplexLanes> values(2 * pairs.size());
  std::vector<std::complex<double>*> rows;
  rows.reserve(values.size());
  for (ComplexLanes& row : values) rows.push_back(reinterpret_cast<std::complex<double>*>(&row));

  AncestorBudget budget;
  Team team(1);
  const auto source =
      plan_bands(plan, 1).set_up({plan, 0, {0, lmax / 16 + 1}, budget, Solo(), team});
  source->begin(std::array{Frame{0, 0}});
  const std::vector<std::string> targets = vector_targets();
  for (const std::int64_t m : {0, 1, 13, 280, 1420, 3010, 5800, 8190}) {
    std::vector<std::complex<long double>> expected;
    for (const RingPair& pair : plan.ring_pairs) {
      const long double theta = pair.on_pole ? 0 : pair.theta;
      expected.push_back(plain_mode(lmax, m, theta));
      expected.push_back(plain_mode(lmax, m, std::numbers::pi_v<long double> - theta));
    }
    for (const std::string& target : targets) {
      use_vector_target(target);
      REQUIRE(source->make(team, 0, m / 16, pairs, {rows, 0}));
      for (std::size_t i = 0; i < rows.size(); ++i) {
        INFO(target, ", m = ", m, ", theta = ", plan.ring_pairs[i / 2].theta);
        std::complex<long double> error = std::complex<long double>(rows[i][m % 16]) - expected[i];
        if (m == 0) error.imag(0);
        CHECK(std::abs(error) < 1e-10 * deviation);
        // Rounding errors pile up only at the poles and the equator, where u_k hardly turns.
        if (std::sin(2 * plan.ring_pairs[i / 2].theta) > 0.05)
          CHECK(std::abs(error) < 1e-13 * deviation);
      }
    }
  }
  use_vector_target(targets.front());
}

TEST_CASE("one seed gives one sky on every grid") {
  const Spectrum spectrum = Spectrum::power_law(1, 150).with_variance(1);
  const Grid sky = Grid::healpix(12);
  const std::vector<double> map = first_map(spectrum, sky);
  for (const std::size_t index : {0, 7, 22, 23, 40}) {
    // A ring of its own, seven times as long, that starts on the HEALPix ring's second pixel.
    const Ring& ring = sky.rings()[index];
    const std::vector<double> fine =
        first_map(spectrum, Grid::from_latitudes(std::array{ring.latitude}, 7 * ring.size)
                                .with_longitudes(ring.longitude(1)));
    for (std::int64_t j = 1; j < ring.size; ++j)
      CHECK(std::abs(fine[7 * (j - 1)] - map[ring.offset + j]) < 1e-12);
  }
}

TEST_CASE("raising lmax only adds detail, and the parts of a sum add") {
  const Grid grid = Grid::octahedral(30);
  const Spectrum whole = Spectrum::power_law(2, 90);
  const Spectrum walked = Spectrum::matern(1, 8);
  const std::vector<double> all = first_map(Spectrum::sum({whole, walked}), grid);
  const std::vector<double> coarse = first_map(whole.with_lmax(41), grid);
  const std::vector<double> detail = first_map(whole.with_lmin(42), grid);
  const std::vector<double> rough = first_map(walked, grid);
  for (std::size_t i = 0; i < all.size(); ++i)
    CHECK(std::abs(coarse[i] + detail[i] + rough[i] - all[i]) < 1e-13);
  CHECK(std::ranges::max(detail) > 0.1);
}

TEST_CASE("no map depends on its batch or on the threads") {
  const Spectrum band = Spectrum::power_law(2, 70);
  const Spectrum walked = Spectrum::matern(1.5, 8).with_lmin(18);
  for (const Spectrum& spectrum : {band, Spectrum::sum({band, walked})}) {
    for (const Grid& grid : {Grid::equiangular(131, 90, true), Grid::healpix(17)}) {
      const Design design(spectrum, grid, {});
      MapMaker alone(design, Solo(), {});
      MapMaker shared(design, Solo(), {.sharing = {{}, 3}});
      const std::vector<double> batch = filled(shared, {{0, 11}});
      for (const std::int64_t sample : {0, 6, 10}) {
        CHECK(std::ranges::equal(filled(alone, {{sample, sample + 1}}),
                                 std::span(batch).subspan(sample * grid.pixels(), grid.pixels())));
      }
    }
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
