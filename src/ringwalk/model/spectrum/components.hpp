// The components of a polarised sky or of a wind, and the fields that they are made of
// (docs/method.md, "Spin").
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/spectrum.hpp"

namespace ringwalk {

/// One of the maps that a sample has at each step.
struct Channel {
  std::int64_t layer = 0;
  std::int64_t component = 0;
};

/// T, Q and U come of the fields T, E and B; u and v come of ψ and χ. A scalar is its own field.
struct Components {
  enum class Kind { scalar, polarised, winds };

  /// A field, and a factor of ±1 or ±i.
  struct Share {
    std::int64_t field;
    std::complex<double> unit;
  };
  /// g_m = Σ_l gain_l (even · F_lm + odd · H_lm), with SpinHarmonics' F and H and each share's
  /// a_lm. For spin 0, F is λ and there is no H.
  struct Rule {
    int spin;
    Share even;
    Share odd;
  };

  /// None for a scalar.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] Rule rule(std::int64_t component) const;
  [[nodiscard]] int highest_spin() const;
  /// A wind is a derivative: √k/R. Otherwise 1.
  [[nodiscard]] double gain(double l) const;
  bool operator==(const Components&) const = default;

  Kind kind = Kind::scalar;
  Convention convention = Convention::cosmo;
  double radius = 0;  ///< of winds, in metres
};

/// F and H = √((2l+1)/4π) (d_m,s ± d_m,−s)/2 of one m and one spin s, from Wigner's d. They keep
/// their digits near the poles and on them.
class SpinHarmonics {
 public:
  SpinHarmonics(int spin, std::int64_t m, std::int64_t lmax);

  /// Sets `even` to F and `odd` to H at a colatitude, for l = 0 ... lmax.
  void evaluate(double theta);

  std::vector<double> even;
  std::vector<double> odd;

 private:
  // d of one order, as sin^α(θ/2) cos^β(θ/2) times a Jacobi polynomial.
  struct Wigner {
    Wigner(std::int64_t m, std::int64_t order, std::int64_t lmax);
    void evaluate(double theta, std::vector<double>& values) const;

    struct Degree {
      double growth;
      double memory;
      double pull;
    };
    std::int64_t alpha;
    std::int64_t beta;
    double sign;
    double log2_norm = 0;
    std::vector<Degree> degrees;
  };

  std::int64_t m_;
  Wigner plus_;
  Wigner minus_;
};

}  // namespace ringwalk
