// The kernels that run for every map of a walk, against plain scalar code.
#include <algorithm>
#include <complex>
#include <numeric>

#include "kernels/targets.hpp"
#include "ringwalk/kernels/aliases.hpp"
#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/kernels/stream.hpp"

namespace ringwalk::test {

TEST_SUITE_BEGIN("kernels");

TEST_CASE("the vector targets end with the portable one, and each can be chosen") {
  const std::vector<std::string> targets = vector_targets();
  CHECK(targets.back() == "portable");
#if defined(__aarch64__) && !defined(__clang__)
  CHECK(targets.front() == "neon");
#endif
  auto expected = targets.begin();
  on_every_target([&] { CHECK(current_vector_target() == *expected++); });
  CHECK_THROWS_WITH(use_vector_target("sve"), doctest::Contains("portable"));
  CHECK(vector_targets() == targets);
}

TEST_CASE("series are expanded for any number of gains and terms") {
  on_every_target([] {
    std::mt19937_64 random(3);
    for (const int count : {3, 4, 5, 7, 8, 9, 13, 86}) {
      for (const int terms : {1, 6, lane_count}) {
        const std::vector<Lanes> basis = random_lanes(random, terms);
        std::vector<double> series(static_cast<std::size_t>(terms) * count);
        for (double& x : series) x = std::uniform_real_distribution(-1.0, 1.0)(random);
        std::vector<Lanes> gains(count);
        expand_series(series.data(), basis, gains);
        for (int i = 0; i < count * lane_count; ++i) {
          double sum = 0;
          for (int n = 0; n < terms; ++n)
            sum += series[n * count + i % count] * basis[n][i / count];
          CHECK(std::abs(gains[i % count][i / count] - sum) < 1e-14);
        }
      }
    }
  });
}

TEST_CASE("a bin gets the two modes above m_max that alias to it") {
  on_every_target([] {
    std::mt19937_64 random(5);
    const Lanes series = random_lanes(random, 1)[0];
    const FirstAliases modes{46, 30};
    const Lanes sums = alias_variance(modes, series, each_lane([](int i) { return i; }));
    Lanes expected;
    for (int m = 46; m < 76; ++m) {
      const double u = 2 * (std::sqrt(m) - modes.low()) / (modes.high() - modes.low()) - 1;
      double root = 0;
      for (int n = 0; n < lane_count; ++n) root += series[n] * std::cos(n * std::acos(u));
      for (const int bin : {m % 30, (90 - m) % 30}) {
        if (bin < lane_count) expected[bin] += std::pow(root, 4);
      }
    }
    for (int bin = 0; bin < lane_count; ++bin)
      CHECK(std::abs(sums[bin] - expected[bin]) < 1e-11 * (1 + expected[bin]));
  });
}

TEST_CASE("each pair of the walk is y = A x, g = y_0 + sigma w and x = y + K w") {
  on_every_target([] {
    std::mt19937_64 random(4);
    for (const std::vector<int>& orders : {std::vector{2}, {3}, {2, 2}, {1, 4, 5, 6}}) {
      constexpr int pairs = 2;
      constexpr int walks = 3;
      constexpr int column = 5;
      const int size = std::accumulate(orders.begin(), orders.end(), 0);
      const int gain_count =
          std::inner_product(orders.begin(), orders.end(), orders.begin(), 1 + size);
      const std::vector<Lanes> gains = random_lanes(random, pairs * gain_count);
      const Lanes amplitude = random_lanes(random, 1)[0];
      const std::vector<ComplexLanes> before = random_complex_lanes(random, walks * size);
      const std::vector<ComplexLanes> noise = random_complex_lanes(random, (walks + 1) * pairs);
      std::vector<ComplexLanes> states = before;
      std::vector<ComplexLanes> scratch(walks * pairs);
      std::array<std::array<std::complex<double>, column + lane_count>, walks * pairs> g{};
      const std::array rows{g[0].data(), g[1].data(), g[2].data(), g[0].data() /* skipped */,
                            g[3].data(), g[4].data(), g[5].data()};
      advance({orders, pairs, walks, gains.data(), &amplitude, states.data(), noise.data(),
               scratch.data(), rows.data(), walks + 1, column});

      for (int i = 0; i < walks * lane_count; ++i) {
        const int walk = i / lane_count;
        const int lane = i % lane_count;
        std::vector<std::complex<double>> x(size);
        for (int q = 0; q < size; ++q) x[q] = in_lane(before[walk * size + q], lane);
        const Lanes* a = gains.data();
        for (int pair = 0; pair < pairs; ++pair) {
          const std::complex<double> w =
              in_lane(noise[2 * (walk / 2 * pairs + pair) + walk % 2], lane);
          std::complex<double> sum = (*a++)[lane] * w;
          const std::vector<std::complex<double>> old = x;
          for (int first = 0; const int order : orders) {
            for (int p = 0; p < order; ++p) {
              std::complex<double> y;
              for (int q = 0; q < order; ++q) y += a[p * order + q][lane] * old[first + q];
              if (p == 0) sum += y;
              x[first + p] = y + a[order * order + p][lane] * w;
            }
            a += order * (order + 1);
            first += order;
          }
          CHECK(std::abs(g[pair * walks + walk][column + lane] - amplitude[lane] * sum) < 1e-14);
        }
        for (int q = 0; q < size; ++q)
          CHECK(std::abs(in_lane(states[walk * size + q], lane) - x[q]) < 1e-14);
      }
    }
  });
}

TEST_CASE("noise is bridged between two times, and added for each hemisphere") {
  on_every_target([] {
    std::mt19937_64 random(9);
    const std::vector<ComplexLanes> x = random_complex_lanes(random, 7);
    std::vector<ComplexLanes> w{x[4], x[5]};
    bridge(0.25, x.data(), &x[2], 0.5, w);
    std::array<std::array<std::complex<double>, 1 + lane_count>, 4> g{};
    const std::array rows{g[0].data(), g[1].data(), g[2].data(), g[3].data()};
    for (auto& row : g) row.fill({0.5, -0.25});
    add_noise({x[5], x[6]}, x.data(), 3, rows, 1);
    for (int lane = 0; lane < lane_count; ++lane) {
      const auto at = [&](int i) { return in_lane(x[i], lane); };
      for (int i = 0; i < 2; ++i)
        CHECK(std::abs(in_lane(w[i], lane) - 0.25 * (at(i) + at(2 + i)) - 0.5 * at(4 + i)) < 1e-15);
      for (int i = 0; i < 4; ++i)
        CHECK(std::abs(g[i][1 + lane] - g[i][0] - at(5 + i % 2) * at(i / 2 * 3 + i % 2)) < 1e-15);
    }
  });
}

TEST_CASE("a streamed copy is exact at any alignment, and writes nothing else") {
  std::vector<double> values(37);
  std::iota(values.begin(), values.end(), 1);
  on_every_target([&] {
    for (int offset = 0; offset < 8; ++offset) {
      for (const int count : {0, 1, 8, 37}) {
        std::vector<double> copy(48);
        std::vector<double> expected(48);
        PendingCopy(std::span(values).first(count), &copy[offset]).finish();
        std::copy_n(values.begin(), count, &expected[offset]);
        CHECK(copy == expected);
      }
    }
  });
}

TEST_SUITE_END();
}  // namespace ringwalk::test
