// The covariances of a Markov field in closed form: section 3 of Creasey & Lang (2018).
// This is the reference against which the filter is checked, so the two share no numerics.
#pragma once

#include <memory>
#include <vector>

#include "ringwalk/model/spectrum/polynomial.hpp"

namespace ringwalk {

/// The state of one mode at an outer colatitude, given its state at an inner one: N(A x, B Bᵀ).
struct ExactTransition {
  std::vector<double> a;  ///< M×M, by rows
  std::vector<double> b;  ///< M×M, by rows, lower triangular
};

/// The field with C_l = 1/p(k) from lmin up. Angles are in radians; colatitudes lie strictly
/// between the poles.
class ClosedForm {
 public:
  explicit ClosedForm(const Polynomial& p, int lmin = 0);

  /// The covariance of the field at an angular distance.
  [[nodiscard]] double covariance(double angle) const;
  /// The covariance of g_m between two colatitudes: J^m_00.
  [[nodiscard]] double mode_covariance(int m, double theta1, double theta2) const;
  /// A and B of the paper's Algorithm 1, for the state x_q = U^q g_m and outer < inner.
  /// Only the modes m ≥ lmin are Markov.
  [[nodiscard]] ExactTransition transition(int m, double outer, double inner) const;

 private:
  struct Fractions;
  std::shared_ptr<const Fractions> fractions_;
};

}  // namespace ringwalk
