#include <doctest/doctest.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"
#include "ringwalk/model/spectrum/mixture.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk::test {
using std::numbers::pi;
namespace {

// Σ (2l+1)/4π C_l P_l(cos γ) by Bonnet's recurrence, in extended precision.
double bonnet_sum(const std::function<double(double)>& power, int first, int last, double angle) {
  const long double x = std::cos(static_cast<long double>(angle));
  long double below = 0;
  long double value = 1;
  long double sum = 0;
  for (int l = 0; l <= last; ++l) {
    if (l >= first) sum += (2 * l + 1) * value * power(l);
    below = std::exchange(value, ((2 * l + 1) * x * value - l * below) / (l + 1));
  }
  return static_cast<double>(sum / (4 * pi));
}

double covariance_at(const Spectrum& spectrum, double angle) {
  return spectrum.covariance({&angle, 1})[0];
}

double relative_gap(double value, double exact) { return std::abs(value / exact - 1); }

std::string refusal_of(const std::function<Spectrum()>& make) {
  try {
    static_cast<void>(make().variance());
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

TEST_SUITE_BEGIN("spectrum");

TEST_CASE("tables, Gaussian shapes, power laws and their modifiers follow their formulas") {
  const Spectrum table = Spectrum::table({0, 0, 1.5, 0.8});
  CHECK(table.lmax() == 3);
  CHECK(table.power(2) == 1.5);
  CHECK(table.power(4) == 0);
  CHECK(relative_gap(table.variance(), (5 * 1.5 + 7 * 0.8) / (4 * pi)) < 1e-15);
  CHECK(relative_gap(covariance_at(table, pi), (5 * 1.5 - 7 * 0.8) / (4 * pi)) < 1e-15);
  CHECK(table.with_lmax(100).lmax() == 3);

  CHECK(relative_gap(Spectrum::gaussian(0.1, 1).power(10), std::exp(-0.55) / 10.5) < 1e-15);
  CHECK(Spectrum::power_law(3, 50).power(0) == 0);
  CHECK(Spectrum::power_law(3, 50).power(2) == 0.125);
  CHECK(Spectrum::power_law(3, 50, 2).power(0) == 0.125);
  CHECK(Spectrum::power_law(3, 50).lmax() == 50);

  const Spectrum seen =
      Spectrum::matern(1, 2).with_beam(0.1).with_window({1, 1, 1, -0.5}).scaled(3);
  CHECK(seen.lmax() == 3);
  CHECK(relative_gap(seen.power(3), 3 * 0.25 * std::exp(-0.12 / std::log(256.0)) / 256) < 1e-15);
  CHECK(relative_gap(seen.with_window({0, 0, 2}).power(2), 4 * seen.power(2)) < 1e-15);
  CHECK(!Spectrum::matern(1, 2).with_lmin(2).with_beam(0).scaled(2).lmax());
  CHECK(!Spectrum::sum({table, Spectrum::matern(1, 2)}).lmax());
  CHECK(Spectrum::sum({seen, Spectrum::power_law(3, 50), table}).lmax() == 50);
}

TEST_CASE("a Gaussian shape ends where the rest is below 1e-12 of what lmin leaves") {
  const auto power = [](double l) { return std::exp(-l * (l + 1) * 0.01 / 2); };
  for (const int lmin : {0, 60, 150}) {
    const Spectrum spectrum = Spectrum::gaussian(0.1).with_lmin(lmin);
    const auto lmax = static_cast<int>(spectrum.lmax().value_or(0));
    const double whole = bonnet_sum(power, lmin, 1000, 0);
    CHECK(bonnet_sum(power, lmax + 1, 1000, 0) < 1e-12 * whole);
    CHECK(bonnet_sum(power, lmax, 1000, 0) >= 1e-12 * whole);
    CHECK(relative_gap(spectrum.variance(), whole) < 1e-12);
  }
}

TEST_CASE("modifiers commute, and act on the parts of a sum") {
  const std::vector<std::function<Spectrum(const Spectrum&)>> modifiers{
      [](const Spectrum& s) { return s.with_lmin(100); },
      [](const Spectrum& s) { return s.with_lmax(900); },
      [](const Spectrum& s) { return s.with_beam(0.03); },
      [](const Spectrum& s) { return s.with_window(std::vector<double>(800, 0.5)); },
      [](const Spectrum& s) { return s.scaled(7); }};
  // Order 1, a length beyond the limit of a band, and a table that lmin empties.
  const Spectrum sum = Spectrum::sum(
      {Spectrum::matern(0, 3), Spectrum::gaussian(1e-5, 2), Spectrum::table({1, 1, 1})});
  const auto power = [](double l) {
    const double k = l * (l + 1);
    return (1 / (9 + k) + std::exp(-k * 5e-11) / std::pow(l + 0.5, 2)) * 7 * 0.25 *
           std::exp(-k * 9e-4 / std::log(256.0));
  };
  for (std::size_t first = 0; first < modifiers.size(); ++first) {
    Spectrum spectrum = sum;
    for (std::size_t i = 0; i < modifiers.size(); ++i)
      spectrum = modifiers[(first + 2 * i) % modifiers.size()](spectrum);
    CHECK(spectrum.terms().size() == 2);
    CHECK(spectrum.power(99) == 0);
    CHECK(relative_gap(spectrum.power(200), power(200)) < 1e-14);
    CHECK(std::abs(covariance_at(spectrum, 0.01) - bonnet_sum(power, 100, 799, 0.01)) <
          1e-12 * spectrum.variance());
  }
}

TEST_CASE("a part keeps its own timescale, through every modifier") {
  const Spectrum sum =
      Spectrum::sum({Spectrum::matern(1, 3).with_timescale(0), Spectrum::gaussian(0.1)})
          .with_timescale(6)
          .with_lmax(20)
          .with_variance(2);
  CHECK(sum.terms()[0].timescale_hours == 0.0);
  CHECK(sum.terms()[1].timescale_hours == 6.0);
  CHECK(relative_gap(bonnet_sum([&](double l) { return sum.power(l); }, 0, 20, 0), 2) < 1e-14);
}

TEST_CASE("lmin keeps a walked spectrum exact where C_0 dwarfs the rest") {
  // 2^-9 has exact powers, which makes the sixfold root the hardest for the closed form.
  for (const double kappa : {1e-3, 0x1p-9, 30.0}) {
    for (const double nu : {5.0, 4.5}) {
      for (const int lmin : {1, 64}) {
        INFO("kappa ", kappa, " nu ", nu, " lmin ", lmin);
        const auto power = [&](double l) { return std::pow(kappa * kappa + l * (l + 1), -nu - 1); };
        const Spectrum spectrum = Spectrum::matern(nu, kappa).with_lmin(lmin);
        CHECK(spectrum.terms()[0].lmin == lmin);
        CHECK(spectrum.power(lmin - 1) == 0);
        for (const double angle : {0.0, 1e-6, 0.02, 2.0, pi}) {
          CHECK(std::abs(covariance_at(spectrum, angle) - bonnet_sum(power, lmin, 4000, angle)) <
                1e-12 * spectrum.variance());
        }
      }
    }
  }
}

TEST_CASE("lmin takes just the low degrees from a rough spectrum") {
  for (const double nu : {0.0, 0.25, 1.0, 1.5}) {
    const Spectrum whole = Spectrum::matern(nu, 20);
    const auto power = [&](double l) { return whole.power(l); };
    for (const double angle : {nu == 0 ? 1.0 : 0.0, 1e-5, 0.3}) {
      INFO("nu ", nu, " angle ", angle);
      CHECK(std::abs(covariance_at(whole.with_lmin(9), angle) + bonnet_sum(power, 0, 8, angle) -
                     covariance_at(whole, angle)) < 1e-12 * covariance_at(whole, 1e-5));
    }
  }
}

TEST_CASE("Legendre sums keep their digits at tiny angles and high degrees") {
  // Σ t^l P_l(cos γ) = 1/√((1 − t)² + 4t sin²(γ/2))
  const double t = 1 - 0x1p-11 * 1.25;
  std::vector<double> cl(65536);
  for (int l = 0; l < 65536; ++l) cl[l] = 4 * pi * std::pow(t, l) / (2 * l + 1);
  const Spectrum spectrum = Spectrum::table(cl);
  for (const double angle : {0.0, 1e-9, 1e-7, 1e-5, 1e-3, 1.0, 2.0, pi - 1e-6}) {
    const double exact = 1 / std::hypot(1 - t, 2 * std::sqrt(t) * std::sin(angle / 2));
    CHECK(std::abs(covariance_at(spectrum, angle) - exact) < 1e-13 * spectrum.variance());
  }
}

TEST_CASE("the variance of a mode is the same by closed form and by its series") {
  for (const int lmin : {0, 6}) {
    const Spectrum walked = Spectrum::matern(5, lmin == 0 ? 4 : 1e-3).with_lmin(lmin).scaled(3);
    const std::vector<double> colatitudes{0.01, 1, 2.5};
    for (const int m : {0, 1, 5, 6, 12}) {
      const auto closed = walked.terms()[0].mode_variance(m, colatitudes);
      const auto summed = walked.with_lmax(20'000).terms()[0].mode_variance(m, colatitudes);
      for (int i = 0; i < 3; ++i) CHECK(relative_gap(summed[i], closed[i]) < 1e-12);
    }
  }
}

TEST_CASE("the modes of one degree add up to its variance, where sin^m underflows") {
  std::vector<double> cl(2501);
  cl.back() = 1;
  double sum = 0;
  for (int m = 0; m <= 1200; ++m) sum += (m == 0 ? 1 : 2) * mode_series(cl, m, 0.4);
  CHECK(relative_gap(sum, 5001 / (4 * pi)) < 1e-12);
}

TEST_CASE("a mixture's variance from a degree up is the sum of its power") {
  for (const Spectrum& spectrum :
       {Spectrum::matern(1, 3), Spectrum::matern(5, 1e-3), Spectrum::matern(2, 1e5),
        Spectrum::factors({{-250'000, 3000}, {-250'000, -3000}, 1})}) {
    const Mixture mixture = markov_mixture(spectrum.terms(), 64, 64);
    CHECK(relative_gap(mixture.variance_from(0), spectrum.variance()) < 1e-12);
    const auto& [p, weight] = mixture.summands[0];
    CHECK(relative_gap(mixture.variance_from(50), weight * ClosedForm(p, 50).covariance(0)) <
          1e-12);
  }
  // For C_l = 1/k², the sum from L up telescopes to 1/(4π L²).
  const Mixture far = markov_mixture(Spectrum::matern(1, 1e-3).terms(), 64, 64);
  CHECK(relative_gap(far.variance_from(1'000'000), 1e-12 / (4 * pi)) < 1e-14);
}

TEST_CASE("with lmin, the Markov mixture has the power and the variance of the degrees left") {
  for (const double nu : {0.25, 1.5, 4.9}) {
    for (const auto& [kappa, lmin] : {std::pair{1e-3, 1}, {1e-3, 64}, {10.0, 2}}) {
      const std::array which{nu, kappa, 1.0 * lmin};
      INFO("nu ", which[0], " kappa ", which[1], " lmin ", which[2]);
      const Spectrum model = Spectrum::matern(nu, kappa).with_lmin(lmin).with_variance(3);
      const Mixture mixture =
          markov_mixture(Spectrum::sum({model, Spectrum::table({0, 5})}).terms(), 512, 512);
      CHECK(relative_gap(mixture.variance_from(lmin), 3) < 1e-12);
      double largest = 0;
      for (int l = lmin; l <= 512; ++l)
        largest = std::max(largest, relative_gap(mixture.power(l), model.power(l)));
      CHECK(largest <= 0.01);
      CHECK(std::abs(largest - mixture.fit_error) <= 2e-4);
    }
  }
}

TEST_CASE("an empty, negative, infinite or overlong spectrum is refused") {
  const Spectrum walked = Spectrum::matern(1, 3);
  const std::vector<std::pair<std::function<Spectrum()>, std::string>> cases{
      {[] { return Spectrum::table({}); }, "no values"},
      {[] {
         return Spectrum::table({0, 0});
       },
       "C_l = 0 at every l"},
      {[] {
         return Spectrum::table({1, -1});
       },
       "-1 at l = 1"},
      {[] {
         return Spectrum::table({1, NAN});
       },
       "nan at l = 1"},
      {[] {
         return Spectrum::table({1e308, 1e308});
       },
       "variance of inf"},
      {[] { return Spectrum::table(std::vector<double>(65537, 1)); }, "beyond l = 65535"},
      {[] { return Spectrum::gaussian(0); }, "positive length"},
      {[] { return Spectrum::gaussian(1e-5); }, "beyond l = 65535"},
      {[] { return Spectrum::gaussian(0.1, -1000); }, "variance of inf"},
      {[] { return Spectrum::power_law(2, 0); }, "C_l = 0 at every l"},
      {[] { return Spectrum::power_law(2, 65536); }, "0 to 65535"},
      {[] { return Spectrum::power_law(2, 10, -1); }, "offset"},
      {[&] { return walked.with_lmin(65); }, "at most 64, so set lmax"},
      {[&] { return walked.with_lmin(-1); }, "0 to 65535"},
      {[&] { return walked.with_lmax(4).with_lmin(5); }, "C_l = 0 at every l"},
      {[&] { return walked.with_beam(-1); }, "0 or more"},
      {[&] { return walked.with_beam(1e-7); }, "beyond l = 65535"},
      {[&] {
         return walked.with_window({1, INFINITY});
       },
       "inf at l = 1"},
      {[&] {
         return walked.with_window({0, 0});
       },
       "C_l = 0 at every l"},
      {[&] { return walked.scaled(-1); }, "positive"},
      {[&] { return walked.scaled(1e120); }, "keep it from"},
      {[&] { return walked.with_timescale(-1); }, "independent steps"},
      {[&] {
         return Spectrum::sum({walked, Spectrum::matern(0, 1)});
       },
       "order 1"}};
  for (const auto& [make, words] : cases) {
    const std::string message = refusal_of(make);
    INFO(message);
    CHECK(message.find(words) != std::string::npos);
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
