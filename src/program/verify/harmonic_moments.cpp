#include "program/verify/harmonic_moments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/sources/harmonic/tiles.hpp"

namespace ringwalk {
namespace {

// λ_lm(θ) of one m for l = m ... lmax, without the sign (−1)^m. As in mode_series(), it advances
// the differences of the Gegenbauer polynomials, which keeps its digits near a pole.
class LegendreColumns {
 public:
  LegendreColumns(std::int64_t m, std::int64_t lmax) : m_(static_cast<double>(m)) {
    for (std::int64_t j = 1; j <= m; ++j) first_ *= std::sqrt(1 - 0.5 / static_cast<double>(j));
    for (std::int64_t degree = m; degree <= lmax; ++degree) {
      const auto l = static_cast<double>(degree);
      const double growth = std::sqrt((l + 1 + m_) / (l + 1 - m_));
      degrees_.push_back({std::sqrt((2 * l + 1) / (4 * std::numbers::pi)), growth,
                          growth * (l - m_) / (l + 1 + m_), growth * (2 * l + 1) / (l + 1 + m_)});
    }
  }

  // λ_(m+1),m / (cos θ sin^m θ)
  [[nodiscard]] double alpha_0() const { return first_ * degrees_[0].norm * std::sqrt(2 * m_ + 3); }

  void fill(const RingPair& ring_pair, int side, std::vector<double>& column) const {
    column.assign(degrees_.size(), 0);
    if (ring_pair.on_pole && m_ > 0) return;
    const double y = 2 * std::pow(std::sin(ring_pair.theta / 2), 2);
    double exponent =
        m_ * std::log2(std::sin(ring_pair.theta));  // carried apart, as sin^m θ underflows
    double scale = std::exp2(exponent);
    double value = first_;
    double difference = 0;
    for (std::size_t i = 0; i < degrees_.size(); ++i) {
      const auto [norm, growth, keep, pull] = degrees_[i];
      column[i] = (side == 1 && i % 2 == 1 ? -norm : norm) * value * scale;
      difference = keep * difference - pull * y * value;
      value = growth * value + difference;
      if (std::abs(value) < 0x1p100) continue;
      value *= 0x1p-100;
      difference *= 0x1p-100;
      exponent += 100;
      scale = std::exp2(exponent);
    }
  }

 private:
  struct Degree {
    double norm;
    double growth;
    double keep;
    double pull;
  };
  double m_;
  double first_ = 1;
  std::vector<Degree> degrees_;
};

// The generator's Σ_l a_l λ_lm(θ) for one m and real a_l.
class KernelSum {
 public:
  KernelSum(std::int64_t m, std::int64_t lmax, double alpha_0)
      : m_(m),
        stride_((divide_up((lmax - m) / 2 + 1, lane_count) + 2) * lane_count),
        numbers_(14 * stride_),
        terms_{(lmax - m) / 2 + 1, array(0), array(1), array(2), array(3), array(4), array(5)} {
    legendre_recurrence(m, alpha_0, terms_);
  }

  // a_l is power[i] · column[i] at l = m + i.
  void set_harmonics(std::span<const double> power, std::span<const double> column) {
    for (std::size_t i = 0; i < column.size(); ++i)
      array(i % 2 == 0 ? 6 : 8)[i / 2] = power[i] * column[i];
    legendre_weights(terms_, {array(6), stride_}, array(10));
  }

  double at(const PairTile& tile, const RingPlace& place) {
    if (m_ > tile.highest_mode) return 0;
    alignas(64) std::array<double, std::size_t{4} * tile_width> scratch;
    std::array<std::complex<double>, std::size_t{2} * tile_width> modes;
    SinePower power = tile.sine_power(m_);
    legendre_sum({terms_, array(10), 4 * stride_, 1, scratch.data(), tile_width}, tile.lanes, power,
                 modes.data());
    return modes[place.side * tile_width + place.pair - tile.pairs.begin].real();
  }

 private:
  double* array(std::int64_t index) { return &numbers_[index * stride_]; }

  std::int64_t m_;
  std::int64_t stride_;
  std::vector<double> numbers_;  // six arrays of the recurrence, four of harmonics, and the weights
  LegendreTerms terms_;
};

// Calls f(i, a, b, new_a) with the columns of each pair of rings.
void for_each_column_pair(const RingPlan& plan, const LegendreColumns& columns,
                          std::span<const TwoRings> pairs, auto&& f) {
  const std::vector<RingPlace> places = ring_places(plan.ring_pairs);
  const auto fill = [&](std::int64_t ring, std::vector<double>& column) {
    columns.fill(plan.ring_pairs[places[ring].pair], places[ring].side, column);
  };
  std::vector<double> a;
  std::vector<double> b;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto [first, second] = pairs[i];
    const bool new_a = i == 0 || first != pairs[i - 1].first;
    if (new_a) fill(first, a);
    if (second != first) fill(second, b);
    f(i, a, second == first ? a : b, new_a);
  }
}

Moments column_moments(std::span<const double> power, std::span<const double> a,
                       std::span<const double> b) {
  Moments sum;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += {power[i] * a[i] * b[i], power[i] * (a[i] - b[i]) * (a[i] - b[i]) / 2};
  return sum;
}

}  // namespace

void add_harmonic_modes(const RingPlan& plan, std::span<const double> power, Range modes,
                        const Ranks& world, FourierSum& sum) {
  for (std::int64_t m = modes.begin + world.rank(); m < modes.end; m += world.size()) {
    for_each_column_pair(plan, LegendreColumns(m, std::ssize(power) - 1), sum.joined_rings(),
                         [&](std::size_t i, const auto& a, const auto& b, bool /*new_a*/) {
                           sum.add(i, m, column_moments(power.subspan(m), a, b));
                         });
  }
}

void add_kernel_error(const RingPlan& plan, std::span<const double> power, std::int64_t modes,
                      const Ranks& world, FourierSum& sum) {
  const std::int64_t lmax = std::ssize(power) - 1;
  const std::vector<PairTile> tiles = tiles_of(plan.ring_pairs, lmax);
  const std::vector<RingPlace> places = ring_places(plan.ring_pairs);
  const std::int64_t affordable = 100'000'000 / ((lmax + 1) * std::ssize(sum.joined_rings()));
  const std::int64_t count = std::min(modes, std::max<std::int64_t>(affordable, 2));

  for (std::int64_t k = world.rank(); k < count; k += world.size()) {
    const std::int64_t m = k * modes / count;
    const LegendreColumns columns(m, lmax);
    KernelSum kernel(m, lmax, columns.alpha_0());
    for_each_column_pair(
        plan, columns, sum.joined_rings(),
        [&](std::size_t i, const auto& a, const auto& b, bool new_a) {
          if (new_a) kernel.set_harmonics(power.subspan(m), a);
          const RingPlace& place = places[sum.joined_rings()[i].second];
          const PairTile& tile = *std::ranges::partition_point(
              tiles, [&](const PairTile& other) { return other.pairs.end <= place.pair; });
          const double exact = column_moments(power.subspan(m), a, b).covariance;
          sum.add(i, m, {kernel.at(tile, place) - exact, 0});
        });
  }
}

}  // namespace ringwalk
