#include "ringwalk/sources/walk/filter/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/kernels/riccati.hpp"
#include "ringwalk/kernels/transfer.hpp"
#include "ringwalk/model/spectrum/lapack.hpp"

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

  // Whether the slowest solution keeps up with the fastest, from the equator to the pole.
  [[nodiscard]] bool alike() const {
    return 4 * slowest(pi / 2) >= fastest(pi / 2) && 4 * lowest_ >= highest_;
  }

  // The next stop on the way from `from` to `to`, in equal intervals.
  [[nodiscard]] Interval next_interval(double from, double to) const {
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

// The modes of a sum may change so little from ring to ring that their rounding is magnified
// (kernels/kalman.hpp). At a wavenumber μ, the innovation of order M is about (μ h)^(M−½) of the
// mode's deviation, and rounding moves a map by 1e-16 over that. This is the least care they need.
SummedColumns columns_to_sum(std::span<const Summand> summands, const Lanes& m,
                             std::span<const double> theta, int noise_version) {
  if (summands.size() == 1) return SummedColumns::two_columns;
  double h = pi;
  for (std::size_t i = 1; i < theta.size(); ++i) h = std::min(h, theta[i - 1] - theta[i]);
  const double lowest = std::ranges::min(m.values);
  SummedColumns care = SummedColumns::two_columns;
  for (const auto& [p, weight] : summands) {
    const auto innovation = [h, order = p.order()](double mu) {
      return std::pow(mu * h, order - 0.5);
    };
    if (innovation(lowest) < 3e-4) care = SummedColumns::all_columns;
    for (const auto root : p.roots()) {
      if (noise_version > 1 && innovation(std::sqrt(lowest * lowest + std::abs(root))) < 1e-5)
        return SummedColumns::all_unfused;
    }
  }
  return care;
}

class Sweep {
 public:
  Sweep(const Summand& summand, const Lanes& m, SummedColumns care)
      : order_(summand.p.order()),
        amplitude_(std::sqrt(summand.weight)),
        m_(m),
        rates_(summand.p, m),
        summed_(care == SummedColumns::two_columns && !rates_.alike() ? SummedColumns::all_columns
                                                                      : care),
        d_(order_),
        r_(static_cast<std::size_t>(order_) * order_),
        q_(r_.size()),
        unwanted_(r_.size()),
        transfer_(4 * r_.size()),
        state_{order_, 1, r_.data(), nullptr, q_.data()} {
    for (int lane = 0; lane < lane_count; ++lane) {
      const std::vector<double> d = summand.p.divided_differences(m[lane]);
      for (int q = 0; q < order_; ++q) d_[q][lane] = d[q];
    }
  }
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  // Brings R from 0, so close to the pole that the start is forgotten, to the first ring.
  void start(double theta) {
    const double floor = std::exp(-30.0) * std::min(theta, 1 / rates_.fastest(pi / 2));
    advance(rates_.stretch(theta, floor), theta, unwanted_.data());
  }

  // Brings R from one ring to the next, and gives the A and B of the way back.
  void cross(double from, double to, Lanes* a, Lanes* b) {
    if (rates_.fastest(from) * (to - from) > 30) {
      const double leave = rates_.stretch(from, to);
      const double resume = rates_.stretch(to, from);
      if (leave < resume) {
        advance(from, leave, unwanted_.data());
        std::fill_n(a, r_.size(), Lanes());
        noise_factor(state_, amplitude_, b);
        state_.rate = rates_.fastest(resume);  // R in units of the local rate is the best guess
        advance(resume, to, unwanted_.data());
        return;
      }
    }
    advance(from, to, a);
    noise_factor(state_, amplitude_, b);
  }

  // The lower factor of J(0,0) = (2π (R + S R S))⁻¹, once R has reached the equator.
  void equator_factor(Lanes* factor) const {
    const int n = order_;
    for (int lane = 0; lane < lane_count; ++lane) {
      std::vector<double> j(r_.size());
      for (int i = 0; i < n * n; ++i) {
        if ((i / n + i % n) % 2 == 0) j[i] = 4 * pi * r_[i][lane];
      }
      if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', n, j.data(), n) != 0 ||
          LAPACKE_dpotri(LAPACK_COL_MAJOR, 'L', n, j.data(), n) != 0 ||
          LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', n, j.data(), n) != 0) {
        throw InputError("spectrum",
                         "the spectrum is too nearly singular for double precision; "
                         "broaden its peak");
      }
      for (int p = 0; p < n; ++p) {
        const double unit = std::pow(state_.rate, p - n + 0.5);
        for (int q = 0; q < n; ++q)
          factor[p * n + q][lane] = q <= p ? amplitude_ * (j[q * n + p] * unit) : 0;
      }
    }
  }

 private:
  // Leaves x(from) | x(to) ~ N(a x(to), q_).
  void advance(double from, double to, Lanes* a) {
    state_.a = a;
    for (int p = 0; p < order_; ++p) {
      for (int q = 0; q < order_; ++q) {
        a[p * order_ + q] = p == q ? 1 : 0;
        q_[p * order_ + q] = 0;
      }
    }
    while (from < to) {
      const Interval interval = rates_.next_interval(from, to);
      transfer_matrix(interval, m_, d_, summed_, transfer_.data());
      riccati_update(interval, transfer_.data(), state_);
      from = interval.to;
    }
  }

  int order_;
  double amplitude_;
  Lanes m_;
  Rates rates_;
  SummedColumns summed_;
  std::vector<Lanes> d_;
  std::vector<Lanes> r_;
  std::vector<Lanes> q_;
  std::vector<Lanes> unwanted_;  // the A of a stretch that is swept only for R or Q
  std::vector<Lanes> transfer_;
  Riccati state_;
};

}  // namespace

void sweep(std::span<const Summand> summands, const Lanes& m, std::span<const double> theta,
           std::vector<Transitions>& transitions, const std::function<void()>& pause,
           int noise_version) {
  const SummedColumns care = columns_to_sum(summands, m, theta, noise_version);
  for (std::size_t c = 0; c < summands.size(); ++c) {
    pause();
    const int order = summands[c].p.order();
    const std::int64_t rows = std::ssize(theta) + 1;
    if (c == transitions.size()) transitions.emplace_back(order, rows);
    if (transitions[c].order() != order || transitions[c].rows() < rows)
      transitions[c] = Transitions(order, rows);
    const Transitions& out = transitions[c];
    Sweep state(summands[c], m, care);
    state.start(theta.back());
    for (std::int64_t i = std::ssize(theta) - 1; i >= 0; --i)
      state.cross(theta[i], i > 0 ? theta[i - 1] : pi / 2, out.a(i + 1), out.b(i + 1));
    state.equator_factor(out.a(0));
  }
}

}  // namespace ringwalk
