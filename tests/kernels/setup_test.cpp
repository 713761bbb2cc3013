// The kernels of set-up, against the formulas of docs/method.md in plain scalar code.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "kernels/targets.hpp"
#include "ringwalk/kernels/kalman.hpp"
#include "ringwalk/kernels/riccati.hpp"
#include "ringwalk/kernels/transfer.hpp"

namespace ringwalk::test {
namespace {

struct Plain {
  int n;
  std::vector<double> entries;

  Plain(int size, auto&& f) : n(size), entries(static_cast<std::size_t>(n) * n) {
    for (int i = 0; i < n * n; ++i) entries[i] = f(i / n, i % n);
  }
  Plain(int size, const std::vector<Lanes>& from, int lane)
      : Plain(size, [&](int p, int q) { return from[p * size + q][lane]; }) {}
  double operator()(int p, int q) const { return entries[p * n + q]; }
  [[nodiscard]] Plain transposed() const {
    return {n, [&](int p, int q) { return (*this)(q, p); }};
  }
  static Plain identity(int size) {
    return {size, [](int p, int q) { return p == q ? 1.0 : 0.0; }};
  }

  friend Plain operator+(const Plain& a, const Plain& b) {
    return {a.n, [&](int p, int q) { return a(p, q) + b(p, q); }};
  }
  friend Plain operator*(double s, const Plain& a) {
    return {a.n, [&](int p, int q) { return s * a(p, q); }};
  }
  friend Plain operator*(const Plain& a, const Plain& b) {
    return {a.n, [&](int p, int q) {
              double sum = 0;
              for (int k = 0; k < a.n; ++k) sum += a(p, k) * b(k, q);
              return sum;
            }};
  }
  // The distance from b, relative to b's size.
  [[nodiscard]] double off(const Plain& b) const {
    const auto norm = [](const Plain& x) {
      return std::sqrt(
          std::inner_product(x.entries.begin(), x.entries.end(), x.entries.begin(), 0.0));
    };
    return norm(*this + -1 * b) / std::max(norm(b), 1e-300);
  }
};

// Y′ = (H + D cot θ) Y by the classical Runge–Kutta method, in the sub-step's units.
Plain integrated_transfer(const Interval& step, double m, const std::vector<double>& d) {
  const int order = static_cast<int>(d.size());
  const auto system = [&](double theta) {
    const double cot = 1 / std::tan(theta);
    return Plain(2 * order, [&](int i, int j) {
      const int q = i % order;
      if (i == j) return i < order ? (m + q) * cot : -(m + q + 1) * cot;
      if (i < order) return j == (q + 1 < order ? q + 1 : 2 * order - 1) ? step.rate : 0.0;
      if (j == q) return d[q] * std::pow(step.rate, 2 * (q - order) + 1);
      return q > 0 && j == i - 1 ? -step.rate : 0.0;
    });
  };
  constexpr int count = 500;
  const double h = (step.to - step.from) / count;
  Plain y = Plain::identity(2 * order);
  for (int i = 0; i < count; ++i) {
    const Plain middle = system(step.from + (i + 0.5) * h);
    const Plain k1 = system(step.from + i * h) * y;
    const Plain k2 = middle * (y + h / 2 * k1);
    const Plain k3 = middle * (y + h / 2 * k2);
    const Plain k4 = system(step.from + (i + 1) * h) * (y + h * k3);
    y = y + h / 6 * (k1 + 2 * (k2 + k3) + k4);
  }
  return y;
}

}  // namespace

TEST_SUITE_BEGIN("kernels");

TEST_CASE("the transfer matrix solves its equation, with each entry of T12 precise") {
  const Lanes m = each_lane([](int i) { return std::min(20 + 1.5 * i, 35.0); });  // padded
  for (int order = 1; order <= 6; ++order) {
    for (const Interval& step : {Interval{0.5, 0.53, 90}, Interval{1.5, 1.5001, 50}}) {
      std::vector<Lanes> d(order);
      for (int q = 0; q < order; ++q)
        d[q] = each_lane([&](int i) { return (q + 1) * std::pow(m[i], 2 * (order - q)); });
      for (const int lane : {0, 5, 10, 15}) {
        std::vector<double> own(order);
        for (int q = 0; q < order; ++q) own[q] = d[q][lane];
        const Plain expected = integrated_transfer(step, m[lane], own);
        on_every_target([&] {
          for (const SummedColumns summed :
               {SummedColumns::all_columns, SummedColumns::two_columns}) {
            INFO("order ", order, " from ", step.from, " lane ", lane);
            std::vector<Lanes> transfer(expected.entries.size());
            transfer_matrix(step, m, d, summed, transfer.data());
            const Plain t(2 * order, transfer, lane);
            CHECK(t.off(expected) < 1e-9);
            const Plain ratios(
                order, [&](int p, int q) { return t(p, order + q) / expected(p, order + q); });
            CHECK(ratios.off({order, [](int, int) { return 1.0; }}) < 1e-8);
          }
        });
      }
    }
  }
}

TEST_CASE("a Riccati step gives the sweep's R, A and Q, and Q's factor") {
  on_every_target([] {
    std::mt19937_64 random(1);
    for (int n = 1; n <= 6; ++n) {
      INFO("order ", n);
      const Interval step{0.7, 0.8, 1.5};
      const double old_rate = 1.25;
      // T11 is dominated by its antidiagonal in odd lanes only, so each lane needs its own pivots.
      std::vector<Lanes> transfer = random_lanes(random, 4 * n * n);
      for (int p = 0; p < n; ++p) {
        for (int lane = 0; lane < lane_count; ++lane)
          transfer[p * 2 * n + (lane % 2 == 0 ? p : n - 1 - p)][lane] += 1e5;
      }
      const std::vector<Lanes> old_r = random_lanes(random, n * n);
      const std::vector<Lanes> old_a = random_lanes(random, n * n);
      std::vector<Lanes> old_q(old_r.size());
      for (int i = 0; i < n * n; ++i) old_q[i] = 1e-3 * (i / n == i % n ? 2 : 1);
      auto r = old_r;
      auto a = old_a;
      auto q = old_q;
      auto b = old_q;
      Riccati state{n, old_rate, r.data(), a.data(), q.data()};
      riccati_update(step, transfer.data(), state);
      noise_factor(state, 3, b.data());
      CHECK(state.rate == step.rate);

      for (int lane = 0; lane < lane_count; ++lane) {
        const auto diagonal = [&](double x, double offset) {
          return Plain(n, [&](int i, int j) { return i == j ? std::pow(x, i + offset) : 0.0; });
        };
        const auto t = [&](int row, int column) {
          return Plain(n, [&](int i, int j) {
            return transfer[(row * n + i) * 2 * n + column * n + j][lane];
          });
        };
        const auto symmetric = [](const Plain& x) { return 0.5 * (x + x.transposed()); };
        const Plain change = diagonal(step.rate / old_rate, 0.5 - n);
        const Plain r0 = change * Plain(n, old_r, lane) * change;
        const Plain x = t(0, 0) + t(0, 1) * r0;
        Plain own = 1e-10 * x.transposed();  // Newton's iteration takes this to the inverse
        for (int i = 0; i < 6; ++i) own = 2 * own + -1 * own * x * own;
        const Plain before(n, old_a, lane);
        const Plain spread = before * diagonal(step.rate, 0.5 - n);
        const Plain noise =
            1 / (2 * std::numbers::pi * std::sin(step.from)) * symmetric(own * t(0, 1));
        const Plain new_q(n, q, lane);
        const Plain factor(n, b, lane);
        CHECK(Plain(n, r, lane).off(symmetric((t(1, 0) + t(1, 1) * r0) * own)) < 1e-13);
        CHECK(Plain(n, a, lane)
                  .off(before * diagonal(step.rate, 0) * own * diagonal(1 / step.rate, 0)) < 1e-13);
        CHECK(new_q.off(Plain(n, old_q, lane) + spread * noise * spread.transposed()) < 1e-14);
        CHECK((factor * factor.transposed()).off(9 * new_q) < 1e-14);
      }

      std::ranges::fill(q, Lanes(1));  // of rank one
      noise_factor(state, 1, b.data());
      CHECK(Plain(n, b, 3).off({n, [](int, int j) { return j == 0 ? 1.0 : 0.0; }}) == 0);
    }
  });
}

TEST_CASE("the Kalman step agrees with the filter in covariance form") {
  on_every_target([] {
    std::mt19937_64 random(2);
    for (const std::vector<int>& orders : {std::vector{1}, {2}, {3, 1, 6, 2}}) {
      const int n = std::accumulate(orders.begin(), orders.end(), 0);
      std::vector<Lanes> factor(static_cast<std::size_t>(n) * n);
      std::vector<Lanes> scratch(factor.size());
      std::vector<Lanes> k(n);
      std::vector<Plain> covariances(lane_count, 0 * Plain::identity(n));
      for (int row = 0; row < 4; ++row) {
        // As in the walk, the first row has no noise; there the lanes without τ have σ = 0.
        const Lanes tau = each_lane([](int i) { return i % 3 * 0.25; });
        std::vector<Lanes> blocks = random_lanes(random, 2 * n * n);
        std::vector<Lanes> all_a(factor.size());
        std::vector<Lanes> all_b(factor.size());
        std::vector<KalmanUpdate::Summand> summands;
        std::vector<int> seen;
        Lanes* a = blocks.data();
        for (int first = 0; const int order : orders) {
          Lanes* b = a + order * order;
          for (int i = 0; i < order * order; ++i) {
            if (i % order == i / order) b[i] += 2;
            if (i % order > i / order || row == 0) b[i] = 0;
            all_a[(first + i / order) * n + first + i % order] = a[i];
            all_b[(first + i / order) * n + first + i % order] = b[i];
          }
          summands.push_back({order, a, b});
          seen.push_back(first);
          first += order;
          a = b + order * order;
        }
        const Lanes sigma =
            kalman_update({summands, n, factor.data(), scratch.data(), k.data()}, tau);

        for (int lane = 0; lane < lane_count; ++lane) {
          INFO("size ", n, " row ", row, " lane ", lane);
          const Plain move(n, all_a, lane);
          const Plain noise(n, all_b, lane);
          const Plain p = move * covariances[lane] * move.transposed() + noise * noise.transposed();
          std::vector<double> with_g(n);
          double variance = tau[lane];
          for (const int j : seen) {
            for (int i = 0; i < n; ++i) with_g[i] += p(i, j);
          }
          for (const int j : seen) variance += with_g[j];
          CHECK(std::abs(sigma[lane] - std::sqrt(variance)) < 1e-12);
          for (int i = 0; i < n; ++i) CHECK(std::abs(k[i][lane] * sigma[lane] - with_g[i]) < 1e-11);
          covariances[lane] = {n, [&](int i, int j) { return p(i, j) - k[i][lane] * k[j][lane]; }};
        }
      }
    }
  });
}

TEST_SUITE_END();
}  // namespace ringwalk::test
