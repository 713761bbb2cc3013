#include "ringwalk/filter/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/filter/matrix.hpp"
#include "ringwalk/kernels/transfer.hpp"
#include "ringwalk/spectrum/lapack.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;

// How fast the solutions for a set of modes grow and decay with θ. Both rates rise towards the
// pole.
class Rates {
 public:
  Rates(const Polynomial& p, const Lanes& m)
      : p_(p),
        largest_root_(p.largest_root()),
        lowest_(std::max(std::ranges::min(m.values) - p.order() + 1, 0.0)),
        highest_(std::ranges::max(m.values) + p.order()),
        memory_(16 + 1.5 * p.order()) {}

  [[nodiscard]] double fastest(double theta) const {
    const double mu = highest_ / std::sin(theta);
    return std::sqrt(mu * mu + largest_root_);
  }

  // The next stop on the way from `from` to `to`, in equal sub-steps.
  [[nodiscard]] SubStep sub_step(double from, double to) const {
    const double rate = fastest(from);
    const double count = std::ceil((to - from) / std::min(from / 4, 4 / rate));
    return {from, count <= 1 ? to : from + (to - from) / count, rate};
  }

  // R and Q forget as the square of the slowest solution, so a stretch over which that solution
  // changes by exp(memory) decides them. This is the end of such a stretch, or else `limit`.
  [[nodiscard]] double stretch(double theta, double limit) const {
    const double direction = limit < theta ? -1 : 1;
    double depth = 0;
    while (depth < memory_ && direction * (limit - theta) > 0) {
      const double next = theta * (1 + direction / 8);
      const double gain = slowest(std::max(theta, next)) * theta / 8;
      theta = depth + gain > memory_ ? std::lerp(theta, next, (memory_ - depth) / gain) : next;
      depth += gain;
    }
    return direction * (limit - theta) > 0 ? theta : limit;
  }

 private:
  [[nodiscard]] double slowest(double theta) const {
    const double mu = lowest_ / std::sin(std::min(theta, pi / 2));
    double rate = std::numeric_limits<double>::infinity();
    for (const auto root : p_.roots())
      rate = std::min(rate, std::sqrt(mu * mu - 0.25 - root).real());
    return rate;
  }

  const Polynomial& p_;
  double largest_root_;
  double lowest_;
  double highest_;
  double memory_;
};

template <int M>
class Sweep {
 public:
  // x(θa) | x(θb) ~ N(a x(θb), q)
  struct Conditional {
    Matrix<M> a;
    Matrix<M> q;
  };

  Sweep(const Polynomial& p, const Lanes& m) : m_(m), rates_(p, m) {
    for (int lane = 0; lane < lane_count; ++lane) {
      const std::vector<double> d = p.divided_differences(m[lane]);
      for (int q = 0; q < M; ++q) d_[q][lane] = d[q];
    }
  }

  // Brings R from 0, so close to the pole that the start is forgotten, to the first ring.
  void start(double theta) {
    const double floor = std::exp(-30.0) * std::min(theta, 1 / rates_.fastest(pi / 2));
    advance(rates_.stretch(theta, floor), theta);
  }

  // Brings R from one ring to the next.
  Conditional cross(double from, double to) {
    if (rates_.fastest(from) * (to - from) > 30) {
      const double leave = rates_.stretch(from, to);
      const double resume = rates_.stretch(to, from);
      if (leave < resume) {
        const Matrix<M> q = advance(from, leave).q;
        rate_ = rates_.fastest(resume);  // R, in units of the local rate, is the best first guess
        advance(resume, to);
        return {{}, q};
      }
    }
    return advance(from, to);
  }

  // The lower factor of J(0,0) = (2π (R + S R S))⁻¹, once R has reached the equator.
  [[nodiscard]] Matrix<M> equator_factor() const {
    Matrix<M> factor;
    for (int lane = 0; lane < lane_count; ++lane) {
      std::array<double, static_cast<std::size_t>(M) * M> j{};
      for (int i = 0; i < M * M; ++i) {
        if ((i / M + i % M) % 2 == 0) j[i] = 4 * pi * r_.entries[i][lane];
      }
      if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', M, j.data(), M) != 0 ||
          LAPACKE_dpotri(LAPACK_COL_MAJOR, 'L', M, j.data(), M) != 0 ||
          LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', M, j.data(), M) != 0) {
        throw InputError("spectrum",
                         "the spectrum is too nearly singular for double precision; "
                         "broaden its peak");
      }
      for (int p = 0; p < M; ++p) {
        for (int q = 0; q <= p; ++q)
          factor(p, q)[lane] = j[q * M + p] * std::pow(rate_, p - M + 0.5);
      }
    }
    return factor;
  }

 private:
  // x^0, x^1, ... x^(2M)
  static std::array<double, 2 * M + 1> powers(double x) {
    std::array<double, 2 * M + 1> result{1};
    for (int n = 0; n < 2 * M; ++n) result[n + 1] = result[n] * x;
    return result;
  }

  Conditional advance(double from, double to) {
    if (from >= to) return {Matrix<M>::identity(), {}};
    SubStep step = rates_.sub_step(from, to);
    Conditional whole = take(step);
    while (step.to < to) {
      step = rates_.sub_step(step.to, to);
      const Conditional part = take(step);
      whole = {whole.a * part.a, whole.q + whole.a * part.q * transposed(whole.a)};
    }
    return whole;
  }

  Conditional take(const SubStep& step) {
    const auto change = powers(rate_ / step.rate);
    const auto up = powers(step.rate);
    const auto down = powers(1 / step.rate);
    rate_ = step.rate;
    const auto r =
        Matrix<M>::of([&](int p, int q) { return r_(p, q) * change[2 * M - 1 - p - q]; });
    std::array<Lanes, M> w;
    for (int q = 0; q < M; ++q) w[q] = d_[q] * down[2 * (M - q)];

    transfer_matrix(step, m_, w, transfer_.entries.data());
    const auto block = [&](int i, int j) {
      return Matrix<M>::of([&](int p, int q) { return transfer_(i * M + p, j * M + q); });
    };
    const Matrix<M> t12 = block(0, 1);
    const Matrix<M> a = inverse(block(0, 0) + t12 * r);
    r_ = symmetrised((block(1, 0) + block(1, 1) * r) * a);
    const Matrix<M> noise = symmetrised(a * t12);

    const double density = 1 / (2 * pi * std::sin(step.from));
    return {Matrix<M>::of([&](int p, int q) { return a(p, q) * (up[p] * down[q]); }),
            Matrix<M>::of(
                [&](int p, int q) { return noise(p, q) * (density * down[2 * M - 1 - p - q]); })};
  }

  Lanes m_;
  std::array<Lanes, M> d_;
  Matrix<M> r_;  // in units of rate_, as in SubStep
  Matrix<2 * M> transfer_;
  Rates rates_;
  double rate_ = 1;
};

template <int M>
Transitions sweep_of_order(const Component& component, const Lanes& m,
                           std::span<const double> theta) {
  Transitions transitions(M, std::ssize(theta) + 1);
  const double amplitude = std::sqrt(component.weight);
  const auto store = [](const Matrix<M>& matrix, double scale, Lanes* to) {
    std::ranges::transform(matrix.entries, to, [&](const Lanes& entry) { return scale * entry; });
  };

  Sweep<M> state(component.p, m);
  state.start(theta.back());
  for (std::int64_t i = std::ssize(theta) - 1; i >= 0; --i) {
    const auto [a, q] = state.cross(theta[i], i > 0 ? theta[i - 1] : pi / 2);
    store(a, 1, transitions.a(i + 1));
    store(cholesky(q), amplitude, transitions.b(i + 1));
  }
  store(state.equator_factor(), amplitude, transitions.a(0));
  return transitions;
}

}  // namespace

Transitions sweep(const Component& component, const Lanes& m, std::span<const double> theta) {
  constexpr std::array by_order{sweep_of_order<1>, sweep_of_order<2>, sweep_of_order<3>,
                                sweep_of_order<4>, sweep_of_order<5>, sweep_of_order<6>};
  return by_order[component.p.order() - 1](component, m, theta);
}

}  // namespace ringwalk
