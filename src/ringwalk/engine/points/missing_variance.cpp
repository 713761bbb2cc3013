#include "ringwalk/engine/points/missing_variance.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {
namespace {

constexpr double nodes_per_octave = 6;
constexpr double longest_distance = 8;  // in ring spacings: beyond any two pixels of a stencil

}  // namespace

MissingVariance::MissingVariance(const HiddenGrid& hidden, const WalkedPart& part,
                                 std::int64_t m_max)
    : hidden_(hidden),
      part_(part),
      m_max_(m_max),
      fine_variance_(fine_variance(part)),
      along_{part.mixture.fine.empty() ? walked_semivariance : fitted_semivariance},
      across_{walked_semivariance},
      rows_(hidden.rows()) {
  const auto forgets = [&](std::complex<double> root) {
    return std::sqrt(-root).real() * hidden.spacing() > 20;
  };
  for (const Summand& summand : part.mixture.summands) {
    if (std::ranges::all_of(summand.p.roots(), forgets)) unresolved_.push_back(summand);
  }
}

// ln γ is all but linear in the logarithm of the angle.
double MissingVariance::look_up(Table& table, double angle) const {
  const double longest = longest_distance * hidden_.spacing();
  if (angle < 1e-9 * longest) return 0;
  const double place = std::max(nodes_per_octave * std::log2(longest / angle), 1.0);
  const auto first = static_cast<std::size_t>(place) - 1;
  if (table.logarithms.size() < first + 4) table.logarithms.resize(first + 4);
  double sum = 0;
  for (std::size_t node = first; const double weight : cubic_weights(place - std::floor(place))) {
    std::optional<double>& known = table.logarithms[node];
    const double at = longest * std::exp2(-static_cast<double>(node++) / nodes_per_octave);
    if (!known) known = std::log(std::max(table.function(part_, at), 1e-300));
    sum += weight * *known;
  }
  return std::exp(sum);
}

// What the modes above m_max should have between neighbouring rings. On a plane that is
// (1/π²) ∫∫ cos(uh) cos(μx) C du dμ, over u > 0 and their wavenumbers μ, and falls as exp(−μh).
// Rings further apart lose too little to count.
MissingVariance::Lags MissingVariance::lost_covariances(std::span<const Summand> summands,
                                                        double colatitude) const {
  const double h = hidden_.spacing();
  const double sine = std::abs(std::sin(colatitude));
  const double lowest = (static_cast<double>(m_max_) + 0.5) / sine;
  const double pixel = 2 * std::numbers::pi * sine / static_cast<double>(hidden_.nlon);
  Lags sums{};
  if (lowest * h > 12) return sums;
  constexpr int panels = 24;  // of Simpson's rule
  const double du = 0.8 / h;
  const double dmu = 0.3 / h;
  for (int i = 0; i <= panels; ++i) {
    const double mu = lowest + i * dmu;
    double line = 0;
    for (int j = 0; j < 64; ++j) {
      const double k = j * du * j * du + mu * mu - 0.25;
      double power = 0;
      for (const auto& [p, weight] : summands) power += weight / p(k);
      line += (j == 0 ? 0.5 : std::cos(0.8 * j)) * power;
    }
    const double share = (i == 0 || i == panels ? 1 : 2 + 2 * (i % 2)) * dmu * du / 3;
    for (int lag = 0; lag < 4; ++lag) sums[lag] += share * line * std::cos(mu * lag * pixel);
  }
  for (double& sum : sums) sum /= std::numbers::pi * std::numbers::pi;
  return sums;
}

// That integral ends too soon for a summand whose range is far below the ring spacing, and finds
// some covariance where there is none. This is dropped where it would spoil a point's variance, by
// a bound that decides maps.
MissingVariance::Lags MissingVariance::lost_covariances(double colatitude) const {
  Lags sums = lost_covariances(part_.mixture.summands, colatitude);
  if (unresolved_.empty()) return sums;
  const Lags spurious = lost_covariances(unresolved_, colatitude);
  if (std::abs(spurious[0]) < 1.6e-4 * part_.variance) return sums;
  for (int lag = 0; lag < 4; ++lag) sums[lag] -= spurious[lag];
  return sums;
}

const std::array<MissingVariance::Lags, 4>& MissingVariance::semivariances(std::int64_t row) {
  if (rows_[row]) return *rows_[row];
  std::array<Lags, 4>& table = rows_[row].emplace();
  const double h = hidden_.spacing();
  const double theta = h * static_cast<double>(row - hidden_.margin());  // negative beyond the pole
  for (int apart = 0; apart < 4; ++apart) {
    const bool one_ring = hidden_.ring_of(row + apart) == hidden_.ring_of(row);
    const Lags lost = apart == 1 ? lost_covariances(theta + h / 2) : Lags{};
    for (int lag = 0; lag < 4; ++lag) {
      const double half_turn = std::sin(std::numbers::pi * lag / static_cast<double>(hidden_.nlon));
      const double haversine =
          std::pow(std::sin(apart * h / 2), 2) +
          std::sin(theta) * std::sin(theta + apart * h) * half_turn * half_turn;
      const double angle = 2 * std::asin(std::sqrt(haversine));
      table[apart][lag] =
          one_ring ? look_up(along_, angle) : look_up(across_, angle) + fine_variance_ + lost[lag];
    }
  }
  return table;
}

double MissingVariance::operator()(HiddenGrid::Position at) {
  const auto first = static_cast<std::int64_t>(at.ring);
  const std::array down = cubic_weights(at.ring - static_cast<double>(first));
  const std::array east = cubic_weights(at.column - std::floor(at.column));
  Lags overlaps{};
  for (int lag = 0; lag < 4; ++lag) {
    for (int i = lag; i < 4; ++i) overlaps[lag] += (lag == 0 ? 1 : 2) * east[i] * east[i - lag];
  }
  double sum = 0;
  for (int i = 0; i < 4; ++i) {
    const std::array<Lags, 4>& table = semivariances(first + i);
    for (int apart = 0; i + apart < 4; ++apart) {
      double along = 0;
      for (int lag = 0; lag < 4; ++lag) along += overlaps[lag] * table[apart][lag];
      sum += (apart == 0 ? 1 : 2) * down[i] * down[i + apart] * along;
    }
  }
  return std::max(sum, 0.0);
}

}  // namespace ringwalk
