#include "program/verify/sampled_check.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <map>

#include "program/verify/pixel_probe.hpp"

namespace ringwalk {
namespace {

constexpr double false_alarm_rate = 1e-6;

// The normal variable u(t) + lag_sign · u(t + lag), where u is a + sign · b for a pair of pixels.
// Differences test the small scales in space, and the short ones in time.
struct Contrast {
  std::size_t pair;
  double sign;
  std::int64_t lag;
  double lag_sign;  // 0 at lag 0
  double variance = 0;
  double sum_of_squares = 0;
};

double contrast_variance(const Contrast& contrast, std::span<const PartMoments> parts) {
  double sum = 0;
  for (const auto& [decay, pairs] : parts) {
    const auto [covariance, semivariance] = pairs[contrast.pair];
    double variance = 2 * semivariance + (contrast.sign > 0 ? 4 * covariance : 0);
    if (contrast.lag > 0) {
      const double loss = -std::expm1(-static_cast<double>(contrast.lag) * decay.value_or(0));
      variance *= 2 * (contrast.lag_sign > 0 ? 2 - loss : loss);
    }
    sum += variance;
  }
  return sum;
}

// All but those that rounding or interpolation would hide.
std::vector<Contrast> contrasts_of(const ExactCheck& exact, std::span<const std::int64_t> lags) {
  std::vector<std::pair<std::int64_t, double>> times{{0, 0}};
  for (const std::int64_t lag : lags) times.insert(times.end(), {{lag, 1}, {lag, -1}});
  const std::span<const PartMoments> parts = exact.parts;
  const double least_difference = exact.interpolation_error ? 1e-12 : 1e-18;
  const std::vector<Moments> whole = whole_field(parts);
  std::vector<Contrast> contrasts;
  for (std::size_t pair = 0; pair < whole.size(); ++pair) {
    const double size = std::abs(whole[pair].covariance) + whole[pair].semivariance;
    for (const double sign : {1.0, -1.0}) {
      for (const auto& [lag, lag_sign] : times) {
        Contrast contrast{pair, sign, lag, lag_sign};
        contrast.variance = contrast_variance(contrast, parts);
        if (contrast.variance > (sign > 0 ? 1e-10 : least_difference) * size)
          contrasts.push_back(contrast);
      }
    }
  }
  return contrasts;
}

double normal_deviation(double two_sided_probability) {
  return std::abs(quantile(boost::math::normal(), std::max(two_sided_probability / 2, 1e-300)));
}

// A sum of n squares of a normal variable, over its variance, is χ² with n degrees of freedom.
double chi_squared_deviation(double ratio, double n) {
  if (!std::isfinite(ratio)) return normal_deviation(0);
  const boost::math::chi_squared distribution(n);
  const double x = std::max(ratio, 0.0) * n;
  return normal_deviation(2 * std::min(cdf(distribution, x), cdf(complement(distribution, x))));
}

}  // namespace

SampledCheck judge_squares(std::span<const double> sums, std::int64_t samples) {
  const auto n = static_cast<double>(samples);
  const auto tests = static_cast<double>(std::max<std::size_t>(sums.size(), 1));
  SampledCheck check{{}, 0, normal_deviation(false_alarm_rate / tests)};
  for (const double sum : sums)
    check.largest_deviation = std::max(check.largest_deviation, chi_squared_deviation(sum / n, n));
  return check;
}

SampledCheck check_by_sampling(const Design& design, const Sampling& sampling,
                               const ExactCheck& exact, const Ranks& world,
                               const std::function<void(double)>& progress) {
  std::vector<std::int64_t> pixels;
  for (const TwoPixels& two : exact.probes) pixels.insert(pixels.end(), two.begin(), two.end());
  PixelProbe probe(pixels, progress);
  std::vector<Contrast> contrasts = contrasts_of(exact, sampling.lags);
  const auto n = static_cast<double>(sampling.samples.size());
  std::vector<double> covariances(exact.probes.size());

  const auto engine =
      make_engine(design, world, {sampling.seed, {sampling.samples}, sampling.sharing});
  const std::int64_t round = engine->expect({sampling.samples}, Delivery::once).round;
  for (Range some{0, sampling.samples.begin}; some.end < sampling.samples.end;) {
    some = {some.end, std::min(some.end + divide_up(256, round) * round, sampling.samples.end)};
    std::map<std::int64_t, PixelProbe::Values> at_lag;
    const auto draw = [&](std::int64_t lag) {
      at_lag[lag] = probe.draw(*engine, {some, {sampling.step + lag, sampling.step + lag + 1}});
    };
    draw(0);
    std::ranges::for_each(sampling.lags, draw);

    const PixelProbe::Values& now = at_lag[0];
    for (std::size_t i = 0; i < covariances.size(); ++i) {
      const std::size_t a = probe.column(exact.probes[i][0]);
      const std::size_t b = probe.column(exact.probes[i][1]);
      for (std::int64_t map = 0; map < some.size(); ++map)
        covariances[i] += now(map, a) * now(map, b) / n;
    }
    for (Contrast& c : contrasts) {
      const std::size_t a = probe.column(exact.probes[c.pair][0]);
      const std::size_t b = probe.column(exact.probes[c.pair][1]);
      const PixelProbe::Values& later = at_lag[c.lag];
      for (std::int64_t map = 0; map < some.size(); ++map) {
        const double value = now(map, a) + c.sign * now(map, b) +
                             c.lag_sign * (later(map, a) + c.sign * later(map, b));
        c.sum_of_squares += value * value;
      }
    }
  }
  std::vector<double> sums(contrasts.size());
  for (std::size_t i = 0; i < sums.size(); ++i)
    sums[i] = contrasts[i].sum_of_squares / contrasts[i].variance;
  SampledCheck check = judge_squares(sums, sampling.samples.size());
  check.covariances = std::move(covariances);
  return check;
}

}  // namespace ringwalk
