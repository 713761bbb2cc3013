#include <doctest/doctest.h>

#include <boost/math/quadrature/exp_sinh.hpp>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "ringwalk/model/spectrum/mixture.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
using std::numbers::pi;

TEST_SUITE_BEGIN("spectrum");

TEST_CASE("the closed form matches the table of field covariances") {
  for (const ReferenceRow& row : reference_table("field_covariance.csv")) {
    INFO(row.name, " at ", row.values[0]);
    const Spectrum spectrum = Spectrum::polynomial(row.polynomial);
    const double scale = std::isinf(spectrum.variance()) ? row.values[1] : spectrum.variance();
    CHECK(std::abs(spectrum.covariance({row.values.data(), 1})[0] - row.values[1]) <=
          1e-12 * scale);
  }
}

TEST_CASE("the closed form matches the table of mode covariances") {
  for (const ReferenceRow& row : reference_table("mode_covariance.csv")) {
    const std::vector<double>& v = row.values;
    const int m = static_cast<int>(v[0]);
    INFO(row.name, " m = ", m, " at ", v[1]);
    const ClosedForm model{Polynomial(row.polynomial)};
    CHECK(std::abs(model.mode_covariance(m, v[1], v[1]) / v[3] - 1) <= 1e-12);
    CHECK(std::abs(model.mode_covariance(m, v[2], v[2]) / v[4] - 1) <= 1e-12);
    CHECK(std::abs(model.mode_covariance(m, v[1], v[2]) - v[5]) <= 1e-12 * std::sqrt(v[3] * v[4]));
    CHECK(std::abs(std::pow(model.transition(m, v[1], v[2]).b[0], 2) / v[6] - 1) <= 1e-12);
  }
}

TEST_CASE("the closed form matches Legendre sums at large, peaked and repeated roots") {
  const std::vector<Spectrum> spectra{
      Spectrum::factors({{-250'000, 30'000}, {-250'000, -30'000}, 1e5, 1e5, 4e4}),
      Spectrum::factors({1, 1, 1, 1e4, 1e4, 1e4}),
      Spectrum::factors({{-7, 2}, {-7, -2}, {-7, 2}, {-7, -2}, 0.25})};
  for (const Spectrum& spectrum : spectra) {
    for (const double angle : {0.0, 1e-3, 0.09, 0.11, 0.7, pi / 2, 3.1, pi}) {
      INFO(angle);
      CHECK(std::abs(spectrum.covariance({&angle, 1})[0] - legendre_sum(spectrum, angle, 50'000)) <=
            1e-12 * spectrum.variance());
    }
  }
}

TEST_CASE("the Matern covariance matches the closed form at whole nu") {
  for (const double kappa : {0.01, 0.5, 1.0, 10.0, 3000.0}) {
    for (const int order : {2, 6}) {
      const Matern model{kappa * kappa, static_cast<double>(order)};
      const ClosedForm exact(Polynomial::power(kappa * kappa, order));
      for (const double angle : {0.0, 1e-7, 1e-3, 0.3, 2.0, pi - 1e-4, pi}) {
        INFO("kappa ", kappa, " order ", order, " angle ", angle);
        CHECK(std::abs(model.covariance(angle) - exact.covariance(angle)) <=
              1e-12 * model.variance());
      }
    }
  }
}

TEST_CASE("the Matern covariance matches Legendre sums at fractional nu") {
  for (const auto& [nu, tolerance] : {std::pair{0.25, 1e-6}, {0.5, 1e-8}, {2.5, 1e-12}}) {
    const Spectrum spectrum = Spectrum::matern(nu, 4);
    for (const double angle : {0.05, 1.0, 2.5}) {
      CHECK(std::abs(spectrum.covariance({&angle, 1})[0] -
                     legendre_sum(spectrum, angle, 200'000)) <= tolerance * spectrum.variance());
    }
  }
}

TEST_CASE("the line variance is the integral that it stands for") {
  for (const std::vector<double>& c : {std::vector<double>{10, 0, 1},
                                       {178000, -840, 1},
                                       {8, 12, 6, 1},
                                       {9e9, 3e9, 3e8, 6e6, 4e4, 500, 1}}) {
    const Polynomial p(c);
    const auto integrand = [&](double u) {
      return u > 1e20 ? 0 : 1 / (pi * p(u * u + 30 * 30 - 0.25));
    };
    CHECK(std::abs(p.line_variance(30) /
                       boost::math::quadrature::exp_sinh<double>().integrate(integrand, 1e-13) -
                   1) < 1e-11);
  }
}

TEST_CASE("the Markov mixture is within 1% of a fractional Matern spectrum at every degree") {
  for (const double nu : {0.25, 0.5, 1 - 1e-12, 1 + 1e-12, 1.5, 2.5, 3.3, 4.1, 4.9}) {
    for (const double kappa : {0.05, 10.0, 5000.0}) {
      INFO("nu ", nu, " kappa ", kappa);
      const Spectrum model = Spectrum::matern(nu, kappa).with_variance(3);
      const Mixture mixture = markov_mixture(model.terms(), 2048, 2048);
      double largest = 0;
      for (int l = 0; l <= 2048; ++l)
        largest = std::max(largest, std::abs(mixture.power(l) / model.power(l) - 1));
      CHECK(largest <= 0.01);
      CHECK(std::abs(largest - mixture.fit_error) <= 2e-4);
    }
  }
}

TEST_CASE("factors, sums and variances combine as their spectra do") {
  const Spectrum paper = Spectrum::factors({{0, std::sqrt(10.0)}, {0, -std::sqrt(10.0)}});
  CHECK(paper.power(3) == doctest::Approx(1.0 / 154).epsilon(1e-14));
  const Spectrum sum =
      Spectrum::sum({paper.with_variance(1), Spectrum::matern(2, 5).with_variance(3)})
          .with_variance(8);
  CHECK(legendre_sum(sum, 0, 100'000) == doctest::Approx(8).epsilon(1e-9));
  CHECK(sum.power(2) == doctest::Approx(paper.with_variance(2).power(2) +
                                        Spectrum::matern(2, 5).with_variance(6).power(2)));
}

TEST_CASE("a spectrum that is not positive at every degree is refused") {
  CHECK_THROWS_WITH_AS(
      Spectrum::polynomial({21, -10, 1}),
      "spectrum.polynomial gives C_l < 0 at l = 2; 1/C_l must be positive for every l", InputError);
  for (const std::vector<double>& c : {std::vector<double>{},
                                       {1},
                                       {0, 1},
                                       {1, -1},
                                       {36, -12, 1},
                                       {1, NAN, 1},
                                       {1e14, -2.0005e7, 1},
                                       {1, 1, 1, 1, 1, 1, 1, 1}}) {
    CHECK_THROWS_AS(Spectrum::polynomial(c), InputError);
  }
  CHECK_THROWS_AS(Spectrum::factors({{1, 1}, {1, 1}}), InputError);
  CHECK_THROWS_AS(Spectrum::matern(-0.1, 1), InputError);
  CHECK_THROWS_AS(static_cast<void>(Spectrum::polynomial({4, 1}).with_variance(1)), InputError);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
