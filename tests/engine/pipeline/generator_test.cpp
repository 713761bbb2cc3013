#include "ringwalk/generator.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <random>

#include "support/support.hpp"

namespace ringwalk::test {
namespace {

using Maps = std::vector<std::vector<double>>;

// Whether n values of a normal variable with mean zero have this variance, at a false-alarm rate
// of 1e-8. There are some 10,000 such tests.
bool has_variance(double variance, std::size_t n, auto&& value) {
  double squares = 0;
  for (std::size_t i = 0; i < n; ++i) squares += std::pow(value(i), 2);
  const double p = cdf(boost::math::chi_squared(static_cast<double>(n)), squares / variance);
  return p > 5e-9 && p < 1 - 5e-9;
}

Options seeded(std::uint64_t seed) {
  Options options;
  options.seed = seed;
  return options;
}

Spectrum random_spectrum(std::mt19937_64& random) {
  const auto uniform = [&](double a, double b) {
    return std::uniform_real_distribution(a, b)(random);
  };
  const auto kappa = [&] { return std::pow(10, uniform(-3, 6)); };
  if (random() % 3 == 0)
    return Spectrum::matern(random() % 2 == 0 ? uniform(0.25, 5) : std::floor(uniform(0, 6)),
                            kappa());
  std::vector<std::complex<double>> factors;
  const double scale = std::pow(10, uniform(-2, 3));
  for (const std::size_t order = 1 + random() % 6; factors.size() < order;) {
    const double size = std::pow(scale * std::pow(10, uniform(-1, 1)), 2);
    const std::size_t form = order - factors.size() < 2 ? 0 : random() % 4;
    const std::complex<double> z = std::polar(size, uniform(0, 3.14));
    const double l = std::floor(uniform(0, 12));
    if (form == 0) factors.emplace_back(size);
    if (form == 1) factors.insert(factors.end(), {size, size});
    if (form == 2) factors.insert(factors.end(), {z, std::conj(z)});
    if (form == 3)
      factors.insert(factors.end(),
                     {-(l + 1) * (l + uniform(0, 2)), -(l + 1) * (l + uniform(0, 2))});
  }
  Spectrum spectrum = Spectrum::factors(factors);
  if (factors.size() == 1 || random() % 2 == 0) return spectrum;
  return Spectrum::sum({spectrum, Spectrum::matern(2, kappa())})
      .with_variance(std::pow(10, uniform(-100, 100)));
}

Grid random_grid(std::mt19937_64& random) {
  const auto size = [&](int most) { return static_cast<std::int64_t>(1 + random() % most); };
  const std::int64_t nlon = size(130);
  switch (random() % 5) {
    case 0: return Grid::equiangular(1 + size(30), nlon, nlon % 3 == 0);
    case 1: return Grid::gauss_legendre(size(30), nlon);
    case 2: return Grid::healpix(size(9));
    case 3: return Grid::octahedral(size(12));
    default: break;
  }
  std::vector<double> latitudes{90 - std::pow(10, 1 - size(15)), 1e-6, 0, -90};
  latitudes.resize(random() % 5);
  for (std::int64_t i = 4 + size(9); i > 0; --i)
    latitudes.push_back(std::uniform_real_distribution(-90.0, 90.0)(random));
  return Grid::from_latitudes(latitudes, nlon);
}

}  // namespace

TEST_SUITE_BEGIN("pipeline");

TEST_CASE("ensembles have the model's covariance on every grid") {
  for (const Spectrum& spectrum : {reference_spectrum("paper"), Spectrum::matern(1, 6)}) {
    for (const Grid& grid : small_grids()) {
      const Maps maps = make_maps(spectrum, grid, seeded(11), 0, 6000);
      const std::vector<PixelPair> pairs = probe_pairs(grid);
      std::vector<double> angles(pairs.size());
      std::ranges::transform(pairs, angles.begin(),
                             [&](const PixelPair& pair) { return angle_between(grid, pair); });
      const std::vector<double> model = spectrum.covariance(angles);
      for (std::size_t p = 0; p < pairs.size(); ++p) {
        const std::int64_t a = grid.rings()[pairs[p].a.ring].offset + pairs[p].a.index;
        const std::int64_t b = grid.rings()[pairs[p].b.ring].offset + pairs[p].b.index;
        INFO(grid.pixels(), " pixels: ", a, " and ", b);
        CHECK(has_variance(2 * (spectrum.variance() + model[p]), maps.size(),
                           [&](auto i) { return maps[i][a] + maps[i][b]; }));
        if (angles[p] < 1e-9) continue;
        CHECK(has_variance(2 * (spectrum.variance() - model[p]), maps.size(),
                           [&](auto i) { return maps[i][a] - maps[i][b]; }));
      }
    }
  }
}

TEST_CASE("neighbouring samples and neighbouring seeds are uncorrelated") {
  const Spectrum spectrum = Spectrum::matern(1, 5).with_variance(1);
  const Grid grid = Grid::equiangular(8, 16);
  constexpr std::size_t n = 10'000;
  const Maps one = make_maps(spectrum, grid, seeded(5), 0, 2 * n);
  const Maps other = make_maps(spectrum, grid, seeded(6), 0, n + 1);
  for (std::int64_t p = 0; p < grid.pixels(); p += 5) {
    CHECK(has_variance(2, n, [&](auto i) { return one[2 * i][p] + one[2 * i + 1][p]; }));
    CHECK(has_variance(2, n, [&](auto i) { return one[i][p] + other[i][p]; }));
    CHECK(has_variance(2, n, [&](auto i) { return one[i + 1][p] + other[i][p]; }));
    CHECK(has_variance(2, n, [&](auto i) { return one[i][p] + other[i + 1][p]; }));
  }
}

TEST_CASE("a sample does not depend on the samples made with it") {
  for (const Grid& grid : small_grids()) {
    const Spectrum spectrum = Spectrum::matern(1.5, 4);
    const std::vector<double> expected = make_maps(spectrum, grid, seeded(3), 0, 23)[13];
    std::vector<double> alone;
    for (const RingValues& ring : Generator(spectrum, grid, MPI_COMM_SELF, seeded(3)).sample(13)) {
      alone.insert(alone.end(), ring.values.begin(), ring.values.end());
    }
    CHECK(alone == expected);
  }
}

TEST_CASE("the mean and the lognormal field are functions of the same Gaussian field") {
  const Spectrum spectrum = Spectrum::matern(2, 3).with_variance(0.5);
  const Grid grid = Grid::equiangular(5, 8, true);
  Options options;
  const std::vector<double> gaussian = make_maps(spectrum, grid, options, 0, 1)[0];
  options.mean = 7;
  const std::vector<double> shifted = make_maps(spectrum, grid, options, 0, 1)[0];
  options.distribution = Distribution::lognormal;
  const std::vector<double> lognormal = make_maps(spectrum, grid, options, 0, 1)[0];
  for (std::size_t i = 0; i < gaussian.size(); ++i) {
    CHECK(shifted[i] == gaussian[i] + 7);
    CHECK(lognormal[i] == doctest::Approx(7 * std::exp(gaussian[i] - 0.25)).epsilon(1e-14));
  }
  CHECK(std::count(gaussian.begin(), gaussian.end(), gaussian.front()) == 8);  // the pole
}

TEST_CASE("the caller can learn that the tail is off") {
  CHECK(Generator(Spectrum::matern(0, 5), Grid::healpix(2), MPI_COMM_SELF).notices().size() == 1);
  CHECK(Generator(Spectrum::matern(1, 5), Grid::healpix(2), MPI_COMM_SELF).notices().empty());
}

TEST_CASE("a caller's points get the sky that rings get, in every layer") {
  const Spectrum spectrum = Spectrum::gaussian(0.3).with_variance(1).with_exponential_layers(2);
  Options options = seeded(3);
  options.layers = Layers{2};
  const Grid rings = Grid::equiangular(3, 4);
  std::vector<double> expected(24);
  Generator(spectrum, rings, MPI_COMM_SELF, options).fill(1, 0, expected);

  Generator generator(spectrum, Grid::points(), MPI_COMM_SELF, options);
  std::vector<float> values(4);
  CHECK_THROWS_AS(generator.fill(1, 0, values), InputError);
  generator.select_points(std::vector{60.0, -60.0}, std::vector{90.0, -90.0});
  generator.fill(1, 0, values);
  for (std::size_t i = 0; const int pixel : {1, 11, 13, 23})
    CHECK(std::abs(values[i++] - expected[pixel]) < 1e-6);
  CHECK_THROWS_AS(std::ignore = generator.sample(1), InputError);
}

TEST_CASE("a sink can stop a run, and its errors reach the caller") {
  struct Impatient : Sink {
    void write(std::int64_t sample, std::int64_t /*ring*/,
               std::span<const double> /*values*/) override {
      if (sample == 99) throw std::runtime_error("no room");
    }
    bool keep_going(double samples) override { return samples < 3; }
  } sink;
  Generator generator(Spectrum::matern(1, 5), Grid::healpix(2), MPI_COMM_SELF);
  CHECK(generator.generate(0, 10, sink) == 3);
  CHECK_THROWS_WITH_AS(generator.generate(99, 1, sink), "no room", RunError);
  CHECK_THROWS_AS(generator.generate(-1, 1, sink), InputError);
}

TEST_SUITE_END();
TEST_SUITE_BEGIN("properties");

TEST_CASE("random spectra on random grids give finite maps of the right size, or are refused") {
  int made = 0;
  constexpr int trials = 150;
  for (int trial = 0; trial < trials; ++trial) {
    INFO("trial ", trial);
    std::mt19937_64 random(trial);
    try {
      const Spectrum spectrum = random_spectrum(random);
      const std::vector<double> map =
          make_maps(spectrum, random_grid(random), seeded(trial), 0, 1)[0];
      const double bound = std::min(7 * std::sqrt(spectrum.variance()), 1e300);
      CHECK(std::ranges::all_of(
          map, [&](double value) { return std::abs(value) < bound && value != 0; }));
      ++made;
    } catch (const InputError& refusal) {
      CHECK_FALSE(refusal.key().empty());
    }
  }
  CHECK(made > trials * 3 / 4);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
