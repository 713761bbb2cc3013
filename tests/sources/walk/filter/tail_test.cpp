#include <doctest/doctest.h>

#include <boost/math/interpolators/cardinal_quintic_b_spline.hpp>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

using std::numbers::pi;

struct Errors {
  double all = 0;
  double hemisphere = 0;
  double within_ring = 0;
};

// Over every pair of pixels, up to the grid's symmetries, relative to the variance.
class AllPairs {
 public:
  // The closed form is too slow for so many angles; in √γ a spline of it is good to 1e-9.
  explicit AllPairs(const std::string& name)
      : spectrum_(reference_spectrum(name)), model_(tabulate(), 0, spacing) {}

  [[nodiscard]] Errors errors(const Grid& grid, std::optional<std::int64_t> m_max,
                              bool tail = true) const {
    const std::int64_t rings = std::ssize(grid.rings());
    std::vector<PixelPair> pairs;
    for (std::int64_t a = 0; 2 * a < rings; ++a) {
      for (std::int64_t b = a; b < rings - a; ++b) {
        for (std::int64_t lag = 0; lag <= grid.rings()[b].size / 2; ++lag)
          pairs.push_back({{a, 0}, {b, lag}});
      }
    }
    Options options;
    options.m_max = m_max;
    options.tail = tail;
    const std::vector<double> implied = exact_covariances(plan_of(spectrum_, grid, options), pairs);
    Errors errors;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const double angle = angle_between(grid, pairs[i]);
      const double error =
          std::abs(implied[i] - model_(std::sqrt(angle / pi))) / spectrum_.variance();
      errors.all = std::max(errors.all, error);
      if (2 * pairs[i].b.ring < rings) errors.hemisphere = std::max(errors.hemisphere, error);
      if (pairs[i].a.ring == pairs[i].b.ring)
        errors.within_ring = std::max(errors.within_ring, error);
    }
    return errors;
  }

 private:
  static constexpr double spacing = 1.0 / 256;

  [[nodiscard]] std::vector<double> tabulate() const {
    std::vector<double> angles;
    for (int i = 0; i <= 256; ++i) angles.push_back(pi * std::pow(i * spacing, 2));
    return spectrum_.covariance(angles);
  }

  Spectrum spectrum_;
  boost::math::interpolators::cardinal_quintic_b_spline<double> model_;
};

double largest_variance_error(const Spectrum& spectrum, const Grid& grid) {
  std::vector<PixelPair> pixels;
  for (std::int64_t ring = 0; ring < std::ssize(grid.rings()); ++ring)
    pixels.push_back({{ring, 0}, {ring, 0}});
  double largest = 0;
  for (const double variance : exact_covariances(plan_of(spectrum, grid, {}), pixels)) {
    largest = std::max(largest, std::abs(variance / spectrum.variance() - 1));
  }
  return largest;
}

}  // namespace

TEST_SUITE_BEGIN("tail");

TEST_CASE("the errors on a 16x32 grid are those of docs/validation.md") {
  // Each bound is the largest number that rounds to the published digit.
  const Grid grid = Grid::equiangular(16, 32);
  const AllPairs paper("paper");
  CHECK(std::abs(paper.errors(grid, 16, false).all - 3e-3) < 0.5e-3);
  CHECK(paper.errors(grid, 16).hemisphere < 2.5e-4);
  CHECK(paper.errors(grid, 16).within_ring < 5.5e-6);
  CHECK(paper.errors(grid, 32).hemisphere < 2.5e-6);
  CHECK(paper.errors(grid, 64).hemisphere < 2.5e-8);

  const AllPairs matern("matern1");
  CHECK(std::abs(matern.errors(grid, 16, false).all - 0.14) < 0.005);
  CHECK(matern.errors(grid, 16).hemisphere < 5.5e-3);
  CHECK(matern.errors(grid, 16).within_ring < 1.5e-4);
  CHECK(matern.errors(grid, 32).hemisphere < 9.5e-5);
  CHECK(matern.errors(grid, 64).hemisphere < 1.5e-6);

  for (const std::int64_t m_max : {17, 23, 31, 47})
    CHECK(matern.errors(grid, m_max).within_ring < 1.5e-4);
  // Two rings astride the equator fare worst. No grid does much worse at its default m_max.
  const double astride = matern.errors(grid, 16).all;
  CHECK(astride < 6e-3);
  for (const Grid& other :
       {Grid::equiangular(64, 8), Grid::equiangular(40, 3), Grid::equiangular(17, 33),
        Grid::equiangular(17, 32, true), Grid::healpix(5), Grid::octahedral(8)}) {
    CHECK(matern.errors(other, std::nullopt).all < 1.2 * astride);
    CHECK(matern.errors(other, std::nullopt).within_ring < 1.5e-4);
  }
}

TEST_CASE("at m_max = 2 nlon every pair of pixels on a 64x128 grid is within 1e-6") {
  for (const char* name : {"paper", "matern1", "matern2", "matern3"}) {
    INFO(std::string(name));
    CHECK(AllPairs(name).errors(Grid::equiangular(64, 128), 256).all < 1e-6);
  }
}

TEST_CASE("without the tail the equator lacks the variance of the dropped modes") {
  for (const auto& [n, missing] : {std::pair<std::int64_t, double>{4, 1.911e-3},
                                   {8, 5.468e-4},
                                   {16, 1.459e-4},
                                   {32, 3.765e-5}}) {
    Options options;
    options.m_max = n;
    options.tail = false;
    const RingPlan plan =
        plan_of(reference_spectrum("paper"), Grid::equiangular(n + 1, 2 * n, true), options);
    const double variance = exact_covariances(plan, {{{n / 2, 0}, {n / 2, 0}}})[0];
    CHECK(std::abs((plan.field.spectrum.variance() - variance) / missing - 1) < 4e-4);
  }
}

TEST_CASE("the variance is the same at every pixel of every grid") {
  const std::vector<Grid> grids{
      Grid::equiangular(61, 120, true), Grid::gauss_legendre(48, 96), Grid::healpix(13),
      Grid::octahedral(24),
      Grid::from_latitudes(std::vector<double>{90, 89.9, 60, 58, 56, 54, -1, -89.99}, 100)};
  const std::vector<Spectrum> spectra{reference_spectrum("paper"),
                                      reference_spectrum("short_range"),
                                      Spectrum::matern(0.25, 10),
                                      Spectrum::matern(0.5, 300),
                                      Spectrum::matern(2.5, 6),
                                      Spectrum::sum({Spectrum::matern(3, 2).with_variance(1),
                                                     Spectrum::matern(1, 40).with_variance(2)})};
  for (std::size_t g = 0; g < grids.size(); ++g) {
    for (std::size_t s = 0; s < spectra.size(); ++s) {
      INFO("grid ", g, ", spectrum ", s);
      CHECK(largest_variance_error(spectra[s], grids[g]) < 1e-4);
    }
  }
}

TEST_CASE("order 1 has no tail, and a tail that cannot be right is refused") {
  const RingPlan plan = plan_of(Spectrum::polynomial({4, 1}), Grid::equiangular(8, 16), {});
  CHECK_FALSE(plan.tail);
  CHECK(Design(plan.field.spectrum, plan.grid, {}).notices().size() == 1);
  CHECK_THROWS_AS(Design(plan.field.spectrum, Grid::equiangular(9, 16, true), {}), InputError);
  CHECK_THROWS_AS(Design(Spectrum::factors({-425, -430}), plan.grid, {}), InputError);
  Options few;
  few.m_max = 7;
  CHECK_THROWS_AS(Design(reference_spectrum("paper"), plan.grid, few), InputError);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
