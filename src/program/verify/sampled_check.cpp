#include "program/verify/sampled_check.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <map>

namespace ringwalk {
namespace {

constexpr double false_alarm_rate = 1e-6;

// Keeps the probed pixels of some maps.
class ProbeSink : public Sink {
 public:
  ProbeSink(std::span<const PixelPair> pairs, const std::function<void(double)>& progress)
      : progress_(progress) {
    for (const PixelPair& pair : pairs) pixels_.insert(pixels_.end(), {pair.a, pair.b});
    std::sort(pixels_.begin(), pixels_.end());
    pixels_.erase(std::unique(pixels_.begin(), pixels_.end()), pixels_.end());
  }

  // Collective. Returns (sample, column) on every rank.
  std::vector<double> draw(Pipeline& pipeline, Range samples, std::int64_t step) {
    values_.assign(samples.size() * pixels_.size(), 0);
    done_ += pipeline.run({samples, {step, step + 1}}, {0, samples.size()}, *this);
    pipeline.world().sum(values_);
    return values_;
  }

  [[nodiscard]] std::size_t columns() const { return pixels_.size(); }
  [[nodiscard]] std::size_t column(Pixel pixel) const {
    return std::lower_bound(pixels_.begin(), pixels_.end(), pixel) - pixels_.begin();
  }

  void write(std::int64_t map, std::int64_t ring, std::span<const double> values) override {
    double* row = &values_[map * pixels_.size()];
    for (std::size_t i = column({ring, 0}); i < pixels_.size() && pixels_[i].ring == ring; ++i)
      row[i] = values[pixels_[i].index];
  }

  bool keep_going(double maps) override {
    if (progress_) progress_(static_cast<double>(done_) + maps);
    return true;
  }

 private:
  const std::function<void(double)>& progress_;
  std::int64_t done_ = 0;
  std::vector<Pixel> pixels_;
  std::vector<double> values_;
};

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

// All but those that rounding would hide.
std::vector<Contrast> contrasts_of(std::span<const PartMoments> parts,
                                   std::span<const std::int64_t> lags) {
  std::vector<std::pair<std::int64_t, double>> times{{0, 0}};
  for (const std::int64_t lag : lags) times.insert(times.end(), {{lag, 1}, {lag, -1}});
  const std::vector<Moments> whole = whole_field(parts);
  std::vector<Contrast> contrasts;
  for (std::size_t pair = 0; pair < whole.size(); ++pair) {
    const double size = std::abs(whole[pair].covariance) + whole[pair].semivariance;
    for (const double sign : {1.0, -1.0}) {
      for (const auto& [lag, lag_sign] : times) {
        Contrast contrast{pair, sign, lag, lag_sign};
        contrast.variance = contrast_variance(contrast, parts);
        if (contrast.variance > (sign > 0 ? 1e-10 : 1e-18) * size) contrasts.push_back(contrast);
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

SampledCheck check_by_sampling(Pipeline& pipeline, const Sampling& sampling,
                               std::span<const PixelPair> pairs,
                               std::span<const PartMoments> expected,
                               const std::function<void(double)>& progress) {
  ProbeSink sink(pairs, progress);
  std::vector<Contrast> contrasts = contrasts_of(expected, sampling.lags);
  const auto n = static_cast<double>(sampling.samples.size());
  std::vector<double> covariances(pairs.size());

  const std::int64_t round = pipeline.decomposition().maps_per_round();
  for (Range some{0, sampling.samples.begin}; some.end < sampling.samples.end;) {
    some = {some.end, std::min(some.end + divide_up(256, round) * round, sampling.samples.end)};
    std::map<std::int64_t, std::vector<double>> at_lag;
    at_lag[0] = sink.draw(pipeline, some, sampling.step);
    for (const std::int64_t lag : sampling.lags)
      at_lag[lag] = sink.draw(pipeline, some, sampling.step + lag);

    const std::vector<double>& now = at_lag[0];
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const std::size_t a = sink.column(pairs[i].a);
      const std::size_t b = sink.column(pairs[i].b);
      for (std::size_t row = 0; row < now.size(); row += sink.columns())
        covariances[i] += now[row + a] * now[row + b] / n;
    }
    for (Contrast& c : contrasts) {
      const std::size_t a = sink.column(pairs[c.pair].a);
      const std::size_t b = sink.column(pairs[c.pair].b);
      const std::vector<double>& later = at_lag[c.lag];
      for (std::size_t row = 0; row < now.size(); row += sink.columns()) {
        const double value = now[row + a] + c.sign * now[row + b] +
                             c.lag_sign * (later[row + a] + c.sign * later[row + b]);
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
