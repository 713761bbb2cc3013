#include "ringwalk/sources/walk/filter/panel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "ringwalk/error.hpp"
#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/sources/walk/filter/innovations.hpp"

namespace ringwalk {
namespace {

double log_first(Range strips) { return std::log(static_cast<double>(strips.begin * lane_count)); }
double log_last(Range strips) { return std::log(static_cast<double>(strips.end * lane_count - 1)); }

Lanes node_modes(Range strips, std::int64_t m_max) {
  if (strips.size() == 1) {
    return each_lane(
        [&](int i) { return static_cast<double>(std::min(strips.begin * lane_count + i, m_max)); });
  }
  const Lanes x = chebyshev::nodes(log_first(strips), log_last(strips));
  return each_lane([&](int i) { return std::exp(x[i]); });
}

// How much an error in each gain matters: the error that it makes in the state, or in g, relative
// to that quantity's standard deviation. Follows the middle node from row to row.
class Sensitivity {
 public:
  explicit Sensitivity(std::span<const Transitions> summands) : summands_(summands) {
    for (const Transitions& c : summands) {
      Square& j = covariances_.emplace_back();
      for (int p = 0; p < c.order(); ++p) j[p][p] = 1;
    }
  }

  const std::vector<double>& next(std::int64_t row, const Lanes& tau) {
    weights_.resize(1);
    double variance = tau[node];
    for (std::size_t c = 0; c < summands_.size(); ++c) {
      const int order = summands_[c].order();
      Square& j = covariances_[c];
      Row before{};
      Row per_deviation{};
      for (int p = 0; p < order; ++p) before[p] = std::sqrt(j[p][p]);
      propagate(summands_[c], row, j);
      for (int p = 0; p < order; ++p) {
        per_deviation[p] = reciprocal_root(j[p][p]);
        for (int q = 0; q < order; ++q) weights_.push_back(before[q] * per_deviation[p]);
      }
      weights_.insert(weights_.end(), per_deviation.begin(), per_deviation.begin() + order);
      variance += j[0][0];
    }
    weights_[0] = reciprocal_root(variance);
    return weights_;
  }

  static constexpr int node = lane_count / 2;

 private:
  using Row = std::array<double, limits::order>;
  using Square = std::array<Row, limits::order>;

  static double reciprocal_root(double x) { return x > 1e-280 ? 1 / std::sqrt(x) : 0; }

  // J ← A J Aᵀ + B Bᵀ
  static void propagate(const Transitions& t, std::int64_t row, Square& j) {
    const int order = t.order();
    const auto each_entry = [order](auto&& f) {
      for (int p = 0; p < order; ++p) {
        for (int q = 0; q < order; ++q) f(p, q);
      }
    };
    const auto dot = [order](const Row& x, const Row& y) {
      return std::inner_product(x.begin(), x.begin() + order, y.begin(), 0.0);
    };
    Square a;
    Square b;
    Square aj;
    each_entry([&](int p, int q) {
      a[p][q] = t.a(row)[p * order + q][node];
      b[p][q] = t.b(row)[p * order + q][node];
    });
    each_entry([&](int p, int q) { aj[p][q] = dot(a[p], j[q]); });
    each_entry([&](int p, int q) { j[p][q] = dot(aj[p], a[q]) + dot(b[p], b[q]); });
  }

  std::span<const Transitions> summands_;
  std::vector<Square> covariances_;
  std::vector<double> weights_;
};

// gains[g][n] → series[n][g], for the first terms.
void store_row(std::span<const Lanes> gains, int terms, double* series) {
  for (int n = 0; n < terms; ++n) {
    for (const Lanes& gain : gains) *series++ = gain[n];
  }
}

// The fewest terms that leave out at most `tolerance`.
int terms_within(const Lanes& size, double tolerance) {
  int terms = lane_count;
  for (double dropped = size[terms - 1]; terms > 1 && dropped <= tolerance;
       dropped += size[terms - 1])
    --terms;
  return terms;
}

}  // namespace

Panel::Panel(const RingPlan& plan, const WalkedPart& part, Range own)
    : strips(own),
      orders(part.mixture_of(own.begin * lane_count).orders()),
      gain_count(part.mixture_of(own.begin * lane_count).gain_count()),
      rows(plan.pairs_of(own.begin * lane_count) + 1),
      memory(std::make_unique<HugePages>(rows * gain_count * std::int64_t{sizeof(Lanes)})),
      series(memory->as<double>(), rows * gain_count * lane_count),
      starts(rows + 1) {}

chebyshev::Basis Panel::basis(std::int64_t strip) const {
  if (strips.size() == 1) {
    chebyshev::Basis identity;
    for (int i = 0; i < lane_count; ++i) identity[i][i] = 1;
    return identity;
  }
  const Lanes x =
      each_lane([&](int i) { return std::log(static_cast<double>(strip * lane_count + i)); });
  return chebyshev::polynomials(x, log_first(strips), log_last(strips));
}

std::vector<Range> nominal_panels(const RingPlan& plan, const WalkedPart& part) {
  std::set<std::int64_t> edges{0};
  for (const WalkedPart::Fit& fit : part.higher_fits) edges.insert(fit.first_mode / lane_count);
  // The gains vary fastest with m at the grid scale, so panels widen from there downward.
  std::int64_t percent = 130;
  for (std::int64_t edge = plan.strip_count() - 1; edge > 0 && part.higher_fits.empty();) {
    edges.insert(edge);
    edge = std::min(divide_up(100 * edge, percent), edge - 1);
    percent = std::min<std::int64_t>(percent + 35, 250);
  }

  // A strip stands alone if it is cut short by m_max or by lmin, or if τ jumps in it.
  const auto isolate = [&](std::int64_t m) { edges.insert({m / lane_count, m / lane_count + 1}); };
  isolate(plan.m_max);
  for (std::int64_t m = 0; m < part.lmin; m += lane_count) isolate(m);
  if (plan.tail_in_walk()) {
    const std::int64_t size = plan.grid.longest_circle();
    const auto bin = [size](std::int64_t m) { return std::min(m % size, size - m % size); };
    const std::int64_t after_jump = std::max(bin(plan.m_max), bin(plan.m_max + 1));
    isolate(size / 2);
    edges.insert({after_jump / lane_count, divide_up(after_jump, lane_count)});
  }

  std::vector<Range> panels;
  const std::int64_t end = plan.strips_that_matter(part);
  for (auto edge = edges.begin(); *edge < end; ++edge) {
    panels.push_back({*edge, *std::next(edge)});
  }
  return panels;
}

double panel_cost(const RingPlan& plan, const WalkedPart& part, Range strips) {
  // Higher modes need more intervals from one ring to the next, and the lowest need all columns of
  // the transfer matrix. A lone strip needs no series.
  const double height = static_cast<double>(strips.end * lane_count) /
                        static_cast<double>(2 * plan.ring_pairs.size());
  const std::int64_t first = strips.begin * lane_count;
  return (height < 0.05 ? 1.5 : 1 + 0.7 * height) * (strips.size() == 1 ? 0.8 : 1) *
         static_cast<double>(plan.pairs_of(first) * part.mixture_of(first).gain_count());
}

std::optional<Panel> fit_panel(const RingPlan& plan, const Tail& tail, Range strips,
                               std::vector<Transitions>& transitions,
                               const std::function<void()>& pause) {
  const WalkedPart& part = tail.part();
  const Lanes m = node_modes(strips, plan.m_max);
  const Mixture& mixture = part.mixture_of(strips.begin * lane_count);
  Panel panel(plan, part, strips);
  std::vector<double> theta(panel.rows - 1);
  std::ranges::transform(std::span(plan.ring_pairs).first(theta.size()), theta.begin(),
                         &RingPair::theta);
  sweep(mixture.summands, m, theta, transitions, pause, plan.noise_version);
  const auto summands = std::span(transitions).first(mixture.summands.size());

  // A fitted spectrum is itself only so good, and has many more gains to expand.
  const bool fitted = mixture.fit_error > 0;
  const double converged = fitted ? 1e-5 : 1e-10;
  const double tolerance = fitted ? mixture.tolerance / 100 : 1e-11;
  Innovations innovations(summands);
  Sensitivity sensitivity(summands);
  std::vector<Lanes> gains(panel.gain_count);

  for (std::int64_t row = 0; row < panel.rows; ++row) {
    const Lanes tau = row == 0 ? 0 : tail.walked_variance(row - 1, m);
    if (row % 256 == 0) pause();
    innovations.next(tau, gains);
    // To the modes that come from a harmonic sum, the walk adds only white noise.
    for (int i = 0;
         i < lane_count && m[i] < static_cast<double>(part.summed_modes()) && strips.size() == 1;
         ++i) {
      for (Lanes& gain : gains) gain[i] = 0;
      gains[0][i] = std::sqrt(tau[i]);
    }
    if (row > 0 && plan.ring_pairs[row - 1].on_pole) {
      for (Lanes& gain : gains) gain = each_lane([&](int i) { return m[i] == 0 ? gain[i] : 0.0; });
    }
    double* series = panel.row(row);
    int terms = static_cast<int>(m[lane_count - 1] - m[0] + 1);
    if (strips.size() > 1) {
      const std::vector<double>& weights = sensitivity.next(row, tau);
      const double innovation = row == 0 ? 1 : gains[0][Sensitivity::node] * weights[0];
      store_row(gains, lane_count, series);
      expand_series(series, chebyshev::analysis(), gains);
      Lanes size;
      for (std::size_t g = 0; g < gains.size(); ++g) {
        size =
            each_lane([&](int n) { return std::max(size[n], std::abs(gains[g][n]) * weights[g]); });
      }
      if (!(size[lane_count - 2] + size[lane_count - 1] <= converged)) return std::nullopt;
      // Dropped terms must be small beside the innovation, or they would show as roughness.
      terms = terms_within(size, tolerance * innovation);
    }
    store_row(gains, terms, series);
    panel.starts[row + 1] = panel.starts[row] + terms;
  }
  if (!std::ranges::all_of(panel.all_rows(), [](double x) { return std::isfinite(x); })) {
    throw RunError("the filter for this spectrum and grid is not finite in double precision");
  }
  return panel;
}

}  // namespace ringwalk
