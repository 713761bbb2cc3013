// The kernels of the ring FFTs and of the harmonic sum, against their sums written out.
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "kernels/targets.hpp"
#include "ringwalk/kernels/legendre_sum.hpp"
#include "ringwalk/kernels/pixel_pairs.hpp"
#include "ringwalk/kernels/product.hpp"
#include "ringwalk/kernels/quad_fft.hpp"

namespace ringwalk::test {
namespace {

using Sequence = std::vector<std::complex<double>>;

Sequence random_sequence(std::mt19937_64& random, int count) {
  std::uniform_real_distribution uniform(-1.0, 1.0);
  Sequence z(count);
  for (auto& entry : z) entry = {uniform(random), uniform(random)};
  return z;
}

// exp(2πi k/n)
std::complex<double> turn(std::int64_t k, std::int64_t n) {
  return std::polar(1.0,
                    2 * std::numbers::pi * static_cast<double>(k % n) / static_cast<double>(n));
}

std::complex<double> lane_of(const Quad& z, int lane) { return {z.re[lane], z.im[lane]}; }

void set_lane(Quad& z, int lane, std::complex<double> value) {
  z.re[lane] = value.real();
  z.im[lane] = value.imag();
}

struct Passes {
  std::vector<FftPass> passes;
  std::vector<int> places{0};
  int length = 1;

  explicit Passes(const std::vector<int>& radices) {
    for (const int radix : radices) {
      passes.push_back({radix, length, {}});
      std::vector<int> next;
      for (int i = 0; i < length * radix; ++i) {
        if (i % radix > 0)
          passes.back().twiddles.push_back(turn(i / radix * (i % radix), length * radix));
        next.push_back(i % radix * length + places[i / radix]);
      }
      places = std::move(next);
      length *= radix;
    }
  }
};

// Pixel j of a ring of `size`, from its bins up to `last`.
double ring_pixel(const Sequence& bins, int last, int size, int j) {
  double sum = 0;
  for (int k = 0; k <= last; ++k)
    sum += (2 * k % size == 0 ? 1 : 2) * (bins[k] * turn(j * k, size)).real();
  return sum;
}

Sequence ring_bins(std::mt19937_64& random, int size) {
  Sequence bins = random_sequence(random, size / 2 + 4);
  bins[0].imag(0);
  bins[size / 2].imag(0);
  return bins;
}

// Σ a_l λ_lm(θ) over l ≥ m, where λ_mm = sin^m θ, by the textbook's recurrence.
std::complex<double> harmonic_sum(const Sequence& a, int m, double cosine, double sine) {
  const auto epsilon = [m](double l) { return std::sqrt((l * l - m * m) / (4 * l * l - 1)); };
  std::complex<double> sum;
  double before = 0;
  double lambda = std::pow(sine, m);
  for (int l = m; l < m + std::ssize(a); ++l) {
    sum += a[l - m] * lambda;
    before = std::exchange(lambda, (cosine * lambda - epsilon(l) * before) / epsilon(l + 1));
  }
  return sum;
}

}  // namespace

TEST_SUITE_BEGIN("kernels");

TEST_CASE("sums and products of complex arrays of any length touch only their own entries") {
  on_every_target([] {
    std::mt19937_64 random(5);
    for (const int count : {0, 1, 2, 7, 16, 19}) {
      const Sequence x = random_sequence(random, 20);
      const Sequence y = random_sequence(random, 20);
      std::vector<Sequence> z(4, x);
      multiply_by(z[0].data(), y.data(), count);
      copy_times(z[1].data(), x[0], y.data(), count);
      add_rising(z[2].data(), -1, y.data(), count);
      add_falling(z[3].data(), -1, &y[19], count);
      for (int i = 0; i < 20; ++i) {
        const Sequence expected{x[i] * y[i], x[0] * y[i], x[i] - y[i], x[i] - std::conj(y[19 - i])};
        for (int n = 0; n < 4; ++n)
          CHECK(std::abs(z[n][i] - (i < count ? expected[n] : x[i])) < 1e-15);
      }
    }
  });
}

TEST_CASE("the FFT of quads and its convolution match their definitions, with every radix") {
  on_every_target([] {
    std::mt19937_64 random(6);
    for (const std::vector<int>& radices : {std::vector{2, 4, 3}, {4, 5}, {8, 4, 5, 3}}) {
      const Passes plan(radices);
      const int m = plan.length;
      const Sequence a = random_sequence(random, 4 * m);
      const Sequence b = random_sequence(random, 4 * m);
      const Sequence weights = random_sequence(random, 4 * m);
      std::vector<Quad> data(m);
      for (int i = 0; i < 4 * m; ++i) set_lane(data[plan.places[i / 4]], i % 4, a[i]);
      PendingCopy none;
      quad_fft(plan.passes, data.data(), none);

      std::vector<Quad> turns(m / 4);
      for (int k = 0; k < m; ++k)
        set_lane(turns[plan.places[k] / 4], plan.places[k] % 4, turn(k, 4 * m));
      std::vector<Quad> response(m);
      std::vector<Quad> sequence = data;
      Sequence convolved(a.size());
      quad_response(plan.passes, turns.data(), weights.data(), response.data());
      to_quads(a.data(), b.data(), m - 1, sequence);
      convolve(plan.passes, turns.data(), response.data(), sequence.data(), none);
      from_quads(sequence.data(), b.data(), m, convolved.data());

      for (int i = 0; i < 4 * m; i += m < 100 ? 1 : 37) {
        std::complex<double> transform;
        std::complex<double> sum;
        for (int k = 0; k < m; ++k) transform += a[4 * k + i % 4] * turn(i / 4 * k, m);
        for (int t = 0; t < 4 * (m - 1); ++t)
          sum += a[t] * std::conj(b[t]) * weights[(i - t + 4 * m) % (4 * m)];
        CHECK(std::abs(lane_of(data[i / 4], i % 4) - transform) < 1e-12);
        CHECK(std::abs(convolved[i] - sum * std::conj(b[i])) < 1e-12);
      }
    }
  });
}

TEST_CASE("the spectra of pairs and of octets of pixels give the ring") {
  on_every_target([] {
    std::mt19937_64 random(7);
    for (const auto& [n, last] : {std::pair{13, 13}, {13, 4}, {14, 14}, {14, 3}}) {
      const Sequence bins = ring_bins(random, 2 * n);
      Sequence roots(n);
      for (int k = 0; k < n; ++k) roots[k] = turn(k, 2 * n);
      Sequence z(2 * n + 1);
      pair_spectrum(n, bins.data(), last, roots.data(), &z[n]);
      for (int j = 0; j < n; ++j) {
        std::complex<double> pair;
        for (int k = -std::min(last, (n - 1) / 2); k <= std::min(last, n / 2); ++k)
          pair += z[n + k] * turn(j * k, n);
        CHECK(std::abs(pair.real() - ring_pixel(bins, last, 2 * n, 2 * j)) < 1e-13);
        CHECK(std::abs(pair.imag() - ring_pixel(bins, last, 2 * n, 2 * j + 1)) < 1e-13);
      }
    }

    for (const auto& [m, last] : {std::pair{5, 20}, {6, 24}, {6, 4}, {9, 2}}) {
      const Sequence bins = ring_bins(random, 8 * m);
      std::vector<Quad> near(m + 1);
      Sequence far(m + 1);
      std::vector<std::int32_t> places(m + 1);
      for (int k = 0; k <= m; ++k) {
        for (int p = 0; p < 4; ++p) set_lane(near[k], p, turn(k * p, 8 * m));
        far[k] = turn(4 * k, 8 * m);
        places[k] = k;
      }
      std::vector<Quad> z(m + 1);
      PendingCopy none;
      octet_spectrum({m, near.data(), far.data(), places.data()}, bins.data(), last, z.data(),
                     none);
      for (int i = 0; i < 4 * m; ++i) {
        std::complex<double> pair;
        for (int k = 0; k < m; ++k) pair += lane_of(z[k], i % 4) * turn(i / 4 * k, m);
        CHECK(std::abs(pair.real() - ring_pixel(bins, last, 8 * m, i / 4 * 8 + i % 4)) < 1e-13);
        CHECK(std::abs(pair.imag() - ring_pixel(bins, last, 8 * m, i / 4 * 8 + i % 4 + 4)) < 1e-13);
      }
    }
  });
}

TEST_CASE("the harmonic kernels sum a_lm lambda_lm, also from below the range of their scale") {
  struct Case {
    int m;
    int runs;
    int maps;
    double theta;
  };
  on_every_target([] {
    std::mt19937_64 random(8);
    for (const Case& c : {Case{0, 1, 1, 1.5}, {7, 3, 6, 1.2}, {2, 2, 2, 0.3}, {250, 80, 1, 0.2}}) {
      INFO("m = ", c.m);
      const int terms = c.runs * lane_count;
      const int stride = terms + 2 * lane_count;
      const auto zeros = [&](int arrays) {
        return std::vector<Lanes>(arrays * stride / lane_count);
      };
      const auto numbers = [](std::vector<Lanes>& x) {
        return reinterpret_cast<double*>(x.data());
      };
      std::vector<Lanes> arrays = zeros(6);
      const auto array = [&](int i) { return numbers(arrays) + i * stride; };
      const LegendreTerms recurrence{terms,    array(0), array(1), array(2),
                                     array(3), array(4), array(5)};
      legendre_recurrence(c.m, std::sqrt(2 * c.m + 3), recurrence);

      std::vector<Sequence> a(c.maps, Sequence(2 * static_cast<std::size_t>(terms)));
      std::vector<Lanes> weights = zeros(4 * c.maps);
      for (int map = 0; map < c.maps; ++map) {
        std::vector<Lanes> harmonics = zeros(4);
        for (int part = 0; part < 2; ++part) {
          const std::vector<ComplexLanes> w = random_complex_lanes(random, 2 * c.runs);
          std::vector<Lanes> deviations = random_lanes(random, 2 * c.runs);
          const double* by = numbers(deviations);
          draw_harmonics(w.data(), {by, by + terms}, c.runs, {numbers(harmonics), stride});
          for (int i = 0; i < 2 * terms; ++i) {
            const int k = i / 2;
            a[map][i] +=
                by[i % 2 * terms + k] * in_lane(w[k / lane_count * 2 + i % 2], k % lane_count);
          }
        }
        legendre_weights(recurrence, {numbers(harmonics), stride},
                         numbers(weights) + 4 * map * stride);
      }

      Tile tile{{}, {}, {}, c.theta < 1};
      SinePower power{};
      for (int i = 0; i < tile_width; ++i) {
        const double sine = tile.sine[i] = std::sin(c.theta - 0.004 * i);
        const double cosine = tile.cosine[i] = std::cos(c.theta - 0.004 * i);
        tile.z[i] = tile.polar ? -sine * sine : cosine * cosine;
        power.scale[i] = c.m * std::log2(sine) < SinePower::lowest_exponent ? 1 : 0;
        power.value[i] = std::pow(sine, c.m) * std::exp2(SinePower::scale_bits * power.scale[i]);
      }
      std::vector<Lanes> scratch = zeros(4 * c.maps);
      Sequence modes(2 * static_cast<std::size_t>(c.maps) * tile_width);
      legendre_sum({recurrence, numbers(weights), 4 * stride, c.maps, numbers(scratch), tile_width},
                   tile, power, modes.data());
      for (int i = 0; i < std::ssize(modes); ++i) {
        const int walk = i / tile_width;
        const double cosine = (walk % 2 == 0 ? 1 : -1) * tile.cosine[i % tile_width];
        CHECK(std::abs(modes[i] - harmonic_sum(a[walk / 2], c.m, cosine,
                                               tile.sine[i % tile_width])) < 1e-13 * terms);
      }
    }
  });
}

TEST_SUITE_END();
}  // namespace ringwalk::test
