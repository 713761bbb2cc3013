// The variance that interpolation takes from a walked part (docs/method.md, "Points").
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ringwalk/plan/hidden_grid.hpp"
#include "ringwalk/plan/parts.hpp"

namespace ringwalk {

/// Lagrange's weights of the four nodes, in a form that is exact on a node.
inline std::array<double, 4> cubic_weights(double t) {
  return {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
          (t + 1) * t * (t - 1) / 6};
}

/// s² = Σ w_i w_j γ_ij, where γ is the semivariance of the hidden pixels as they are drawn: with
/// the part's Matérn fit, and with a tail that is new on each ring.
class MissingVariance {
 public:
  /// Keeps the references.
  MissingVariance(const HiddenGrid& hidden, const WalkedPart& part, std::int64_t m_max);

  double operator()(HiddenGrid::Position at);

 private:
  using Lags = std::array<double, 4>;  // between pixels 0 to 3 columns apart

  // Of a function of the angle, at the nodes of a geometric series, as they come to be needed.
  struct Table {
    double (*function)(const WalkedPart&, double);
    std::vector<std::optional<double>> logarithms{};
  };

  double look_up(Table& table, double angle) const;
  const std::array<Lags, 4>& semivariances(std::int64_t row);
  [[nodiscard]] Lags lost_covariances(std::span<const Summand> summands, double colatitude) const;
  [[nodiscard]] Lags lost_covariances(double colatitude) const;

  const HiddenGrid& hidden_;
  const WalkedPart& part_;
  std::int64_t m_max_;
  double fine_variance_;
  std::vector<Summand> unresolved_;  // independent from one ring to the next
  Table along_;
  Table across_;
  std::vector<std::optional<std::array<Lags, 4>>> rows_;  // with itself and the next three
};

}  // namespace ringwalk
