#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "program/verify/implied.hpp"
#include "ringwalk/plan/modes.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

// From the generator's coefficients, for each pair of neighbours from north to south.
std::vector<double> implied_semivariances(const Design& design) {
  std::vector<PixelPair> pairs;
  for (const Neighbours& rings : neighbouring_rings(design.grid()))
    pairs.push_back({{rings.north, 0}, {rings.south, 0}});
  const Solo alone;
  std::vector<double> values;
  for (const Moments& pair : whole_field(Implied(design.plans()[0], alone).parts(pairs)))
    values.push_back(pair.semivariance);
  return values;
}

double implied_roughness(const Design& design) {
  const std::vector<double> implied = implied_semivariances(design);
  double worst = 0;
  for (std::size_t i = 0; const Neighbours& rings : neighbouring_rings(design.grid())) {
    const double model = semivariance(design.field().spectrum, rings.gap.angle);
    worst = std::max(worst, std::abs(implied[i++] / model - 1));
  }
  return worst;
}

Design with_m_max(const Design& design, std::int64_t m_max) {
  Options options;
  options.m_max = m_max;
  return {design.field().spectrum, design.grid(), options};
}

Spectrum matern_of_range(double nu, double km) {
  return Spectrum::matern(nu, std::sqrt(8 * nu) * 6371 / km).with_variance(1);
}

std::int64_t advised_m_max(const Design& design) {
  const std::string words = "set modes.m_max to ";
  REQUIRE(design.notices().size() == 1);
  return std::stoll(design.notices()[0].substr(design.notices()[0].find(words) + words.size()));
}

}  // namespace

TEST_SUITE_BEGIN("roughness");

TEST_CASE("the semivariance is the variance less the covariance, also where rounding hides that") {
  for (const Spectrum& spectrum :
       {reference_spectrum("paper"), Spectrum::matern(0.25, 10), Spectrum::matern(0.5, 3000),
        Spectrum::matern(2.5, 0.1).with_lmin(40), Spectrum::factors({-90'400, -90'410, 5}),
        Spectrum::sum({Spectrum::gaussian(0.01), Spectrum::matern(1, 2)})}) {
    const std::vector<double> angles{1e-4, 3e-3, 0.05, 0.19, 1, 3};
    const std::vector<double> covariances = spectrum.covariance(angles);
    for (std::size_t i = 0; i < angles.size(); ++i) {
      INFO(spectrum.variance(), " at ", angles[i]);
      CHECK(std::abs(semivariance(spectrum, angles[i]) / (spectrum.variance() - covariances[i]) -
                     1) < 1e-4);
    }
  }
  // For ν = ½ it tends to γ/2π, and for a dipole it is 1 − cos γ.
  CHECK(semivariance(Spectrum::matern(0.5, 7), 2e-9) * 2 * std::numbers::pi / 2e-9 ==
        doctest::Approx(1).epsilon(1e-4));
  CHECK(semivariance(Spectrum::table({0, 1}).with_variance(1), 2e-9) / 2e-18 == doctest::Approx(1));
}

TEST_CASE("two rings 11 m apart differ as the model has it") {
  const Design design(
      matern_of_range(1, 500),
      Grid::from_latitudes(std::vector<double>{52.242, 51.5043, 51.5044, 58.9809, 50.9097}, 360),
      {});
  CHECK(design.notices().empty());
  CHECK(std::abs(implied_semivariances(design)[2] / 2.0e-8 - 1) < 0.04);  // known to two digits
  CHECK(implied_roughness(design) < 0.02);
  CHECK(advised_m_max(with_m_max(design, 606)) == design.m_max());
}

TEST_CASE("an ocean model's latitudes are as smooth at the equator as the model") {
  const std::vector<double> latitudes{
      -19.5, -17.5, -15.5, -13.5, -11.5, -9.5, -7.5, -5.7, -4.1, -2.7, -1.6, -0.65, 0.21, 1.1,
      2.1,   3.4,   4.9,   6.6,   8.5,   10.5, 12.5, 14.5, 16.5, 18.5, 20.5, 22.5,  24.5, 26.5};
  const Design design(matern_of_range(0.5, 1000), Grid::from_latitudes(latitudes, 180), {});
  const double model =
      1 - design.field().spectrum.covariance(std::array{0.86 / 180 * std::numbers::pi})[0];
  CHECK(std::abs(model - 0.17) < 0.005);
  CHECK(std::abs(implied_semivariances(design)[15] / model - 1) < 0.02);
  CHECK(design.notices().empty());

  const Design coarse = with_m_max(design, 90);
  CHECK(std::abs(implied_roughness(coarse) - 0.08) < 0.01);
  REQUIRE(coarse.notices().size() == 1);
  CHECK(coarse.notices()[0].find("0.21 and -0.65") != std::string::npos);
}

TEST_CASE("the estimate matches the coefficients on random lists, and the default holds 2%") {
  std::mt19937_64 random(10);
  const auto uniform = [&](double a, double b) {
    return a + (b - a) * std::ldexp(static_cast<double>(random()), -64);
  };
  const char* more = std::getenv("RINGWALK_RANDOM_LISTS");
  for (int trial = 0; trial < (more != nullptr ? std::stoi(more) : 16); ++trial) {
    const double spacing = std::pow(10, uniform(-0.5, 1));
    std::vector<double> latitudes{trial % 4 == 0 ? 90 : uniform(-20, 90)};
    for (int i = 0; i < 6; ++i) {
      const double gap = spacing * (i % 3 == 0 ? std::pow(10, uniform(-2, 0)) : uniform(0.7, 1));
      latitudes.push_back(latitudes.back() - gap);
    }
    const double nu = trial % 3 == 0 ? uniform(0.25, 2.5) : std::floor(uniform(1, 6));
    const double kappa = std::pow(10, uniform(-1, 2.7));
    const Spectrum spectrum = Spectrum::matern(nu, kappa).with_lmin(trial % 5 == 0 ? 3 : 0);
    const Design design(spectrum, Grid::from_latitudes(latitudes, 12), {});
    const Design coarse = with_m_max(design, resolution_m_max(spectrum, design.grid(), 1));
    const double before = implied_roughness(coarse);
    const double estimate =
        std::abs(estimated_roughness(coarse.plans()[0]).value_or(Roughness{}).error);
    const double after = implied_roughness(design);
    INFO("trial ", trial, ": nu ", nu, ", kappa ", kappa, ", m_max ", coarse.m_max(), " to ",
         design.m_max());
    CHECK(std::abs(estimate - before) < 0.05 * before + 1e-3);
    CHECK(after < 0.0205);
    CHECK(design.notices().empty());
    CHECK((design.m_max() == coarse.m_max() || before > 0.0195));
  }
}

TEST_CASE("a fit follows a raised m_max, whether that was given or not") {
  const Design design(Spectrum::matern(0.5, 20),
                      Grid::from_latitudes(std::vector<double>{80, 78, 76, 75.99, 74}, 4), {});
  const Design coarse = with_m_max(design, 90);
  CHECK(design.plans()[0].walks[0].mixture.state_size() >
        coarse.plans()[0].walks[0].mixture.state_size());
  CHECK(implied_roughness(design) < 0.02);
  Options given;
  given.m_max = design.m_max();
  CHECK(make_maps(design.field().spectrum, design.grid(), given, 0, 1) ==
        make_maps(design.field().spectrum, design.grid(), {}, 0, 1));
}

TEST_CASE("where the cure is dear or out of reach, a notice says so") {
  std::vector<double> latitudes{0.0002};
  for (int i = -80; i < 280; ++i) latitudes.push_back(i * 0.25);
  const Design dear(Spectrum::matern(1, 30), Grid::from_latitudes(latitudes, 8), {});
  CHECK(dear.m_max() == 720);
  CHECK(with_m_max(dear, advised_m_max(dear)).notices().empty());

  const Design beyond(Spectrum::matern(0.5, 30),
                      Grid::from_latitudes(std::vector<double>{0, 1e-6, 1, 2}, 8), {});
  CHECK(beyond.m_max() == 180);
  REQUIRE(beyond.notices().size() == 1);
  CHECK(beyond.notices()[0].find("no modes.m_max") != std::string::npos);
  const Design banded(beyond.field().spectrum.with_lmax(179), beyond.grid(), {});
  CHECK(implied_roughness(banded) < 1e-6);
}

TEST_CASE("regular grids are within 2% at the m_max of their resolution") {
  for (const Grid& grid : {Grid::equiangular(24, 6), Grid::gauss_legendre(17, 34)}) {
    for (const Spectrum& spectrum : {Spectrum::matern(0.25, 1), Spectrum::matern(1, 20)}) {
      const Design design(spectrum, grid, {});
      CHECK(design.m_max() == grid.resolution());
      CHECK(implied_roughness(design) < 0.02);
    }
  }
  const Design design(Spectrum::matern(1, 20), Grid::equiangular(40, 6), {});
  CHECK(implied_roughness(with_m_max(design, advised_m_max(with_m_max(design, 8)))) < 0.02);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
