#include "ringwalk/engine/rings/ring_fft.hpp"

#include <doctest/doctest.h>

#include <limits>
#include <numbers>
#include <numeric>
#include <random>

#include "ringwalk/kernels/distribution.hpp"
#include "ringwalk/kernels/target.hpp"

namespace ringwalk::test {
namespace {

std::vector<std::complex<double>> random_bins(std::int64_t size, std::int64_t highest) {
  std::mt19937_64 random(size);
  std::vector<std::complex<double>> bins(std::min(size / 2, highest) + 1);
  std::normal_distribution<double> normal;
  for (auto& bin : bins) bin = {normal(random), normal(random)};
  bins[0].imag(0);
  if (size % 2 == 0 && highest >= size / 2) bins.back().imag(0);
  return bins;
}

// The rest of the bins' last cache line holds NaN, which no pixel may see.
std::vector<double> transformed(RingFft& fft, std::int64_t size,
                                const std::vector<std::complex<double>>& bins) {
  fftw::Array<std::complex<double>> input(std::ssize(bins));
  fftw::Array<double> pixels(size);
  std::fill_n(input.data(), (bins.size() + 3) / 4 * 4, std::numeric_limits<double>::quiet_NaN());
  std::ranges::copy(bins, input.data());

  // On the side, the transform copies a ring of its own length, which starts within a cache line.
  std::vector<double> earlier(size);
  std::iota(earlier.begin(), earlier.end(), 1);
  std::vector<double> copied(size + 2);
  PendingCopy copy(earlier, &copied[1]);
  fft(size, input.data(), pixels.data(), copy);
  copy.finish();
  earlier.insert(earlier.begin(), 0);
  earlier.push_back(0);
  CHECK(copied == earlier);
  return {pixels.data(), pixels.data() + size};
}

// Whether a spread of pixels, the last among them, is within 1e-13 of the standard deviation.
bool gives_the_fourier_sum(RingFft& fft, std::int64_t size, std::int64_t highest) {
  const std::vector<std::complex<double>> bins = random_bins(size, highest);
  const std::vector<double> pixels = transformed(fft, size, bins);
  for (std::int64_t j = size - 1; j >= 0; j -= 1 + size / 37 * 2) {
    double sum = 0;
    for (std::int64_t b = 0; b < std::ssize(bins); ++b) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(b * j % size) / static_cast<double>(size);
      sum += (b == 0 || 2 * b == size ? 1 : 2) * (bins[b] * std::polar(1.0, angle)).real();
    }
    if (!(std::abs(pixels[j] - sum) < 1e-13 * std::sqrt(4 * bins.size()))) return false;
  }
  return true;
}

}  // namespace

TEST_SUITE_BEGIN("rings");

TEST_CASE("the ring FFT gives the Fourier sum for every short ring and band limit") {
  for (const std::int64_t highest : {0, 1, 2, 3, 4, 5, 6, 7, 9, 14, 15, 16, 29, 30, 59, 1000}) {
    RingFft fft(130, highest);
    for (std::int64_t size = 1; size <= 130; ++size) {
      INFO(size, " pixels, bins to ", highest);
      CHECK(gives_the_fourier_sum(fft, size, highest));
    }
  }
}

TEST_CASE("each route of the ring FFT gives the Fourier sum on every vector target") {
  const std::vector<std::string> targets = vector_targets();
  for (const std::string& target : targets) {
    use_vector_target(target);
    for (const std::int64_t highest : {95, 700, 1 << 20}) {
      for (const std::int64_t size :
           {1125, 1440, 1442, 3600, 4001, 4004, 5136, 8192, 12288, 16200, 32764, 65536}) {
        INFO(target, ", ", size, " pixels, bins to ", highest);
        RingFft fft(size, highest);
        CHECK(gives_the_fourier_sum(fft, size, highest));
      }
    }
  }
  use_vector_target(targets.front());
}

TEST_CASE("a ring's bits do not depend on the rings before it") {
  for (const std::int64_t highest : {20, 1000}) {
    RingFft used(600, highest);
    for (std::int64_t i = 0; i < 600; ++i) {
      const std::int64_t size = 1 + i * 277 % 600;
      INFO(size, " pixels, bins to ", highest);
      const std::vector<std::complex<double>> bins = random_bins(size, highest);
      RingFft fresh(600, highest);
      CHECK(transformed(used, size, bins) == transformed(fresh, size, bins));
    }
  }
}

TEST_CASE("the distributions follow std::exp to its overflow and underflow, and beyond") {
  std::vector<double> field{0, 1e-300, 709.7, 709.9, -709.9, -745, -746, 1e4, -1e4, 1e300, -1e300};
  for (int i = -2000; i < 2000; ++i) field.push_back(i * std::abs(i) * 1.9e-4);
  const auto follows = [&](auto&& kernel, auto&& formula) {
    std::vector<double> pixels = field;
    kernel(pixels);
    return std::ranges::equal(pixels, field, [&](double pixel, double t) {
      const double expected = formula(t);
      if (std::isinf(expected)) return pixel == expected;
      return std::abs(pixel - expected) <= 1e-15 * std::abs(expected) + 1e-322;
    });
  };
  const std::vector<std::string> targets = vector_targets();
  for (const std::string& target : targets) {
    INFO(target);
    use_vector_target(target);
    CHECK(follows([](auto& x) { make_lognormal(x, 0.75, 0.125); },
                  [](double t) { return 0.75 * std::exp(t - 0.0625); }));
    CHECK(follows([](auto& x) { make_logistic(x, 3); },
                  [](double t) { return 6 / (1 + std::exp(-t)); }));
    CHECK(follows([](auto& x) { add_mean(x, -3); }, [](double t) { return t - 3; }));
    CHECK(follows([](auto& x) { clip_to(x, -1, 2); },
                  [](double t) { return std::clamp(t, -1.0, 2.0); }));
  }
  use_vector_target(targets.front());
}

TEST_SUITE_END();
}  // namespace ringwalk::test
