// A spectrum in the form that the generator draws: a sum of Markov fields.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {

/// C_l = weight / p(k), walked from ring to ring.
struct Summand {
  Polynomial p;
  double weight;
};

/// A part whose correlation length is far below the ring spacing, so that it needs no state.
struct FineSummand {
  Matern shape;
  double weight;
};

struct Mixture {
  std::vector<Summand> summands;
  std::vector<FineSummand> fine;
  /// The largest relative error in C_l up to the fitted degree; 0 if no term needed a fit.
  double fit_error = 0;
  /// The relative error that a fit was allowed at its lowest degree.
  double tolerance = 0.01;

  [[nodiscard]] double power(double l) const;
  /// The variance in the degrees from l up, summed without cancellation.
  [[nodiscard]] double variance_from(std::int64_t l) const;
  /// The order of each summand.
  [[nodiscard]] std::vector<int> orders() const;
  /// The numbers that take one mode to the next ring: σ, and A and K of each summand.
  [[nodiscard]] int gain_count() const;
  [[nodiscard]] int state_size() const;
};

/// Replaces each Matérn term of fractional ν by a short positive sum of summands of whole ν, with
/// the same variance and within 1% in C_l up to `fitted_degree`. Those with κ ≥ `fine_degree` are
/// fine. Bands are left out. Below a term's lmin, the mixture has power that the caller must drop:
/// the fit and its variance hold from lmin up.
Mixture markov_mixture(std::span<const SpectrumTerm> terms, double fitted_degree,
                       double fine_degree);

/// The same for the modes from `lowest_mode` up, which see no lower degree. It is within 1% at all
/// their degrees, and closer at those that hold much of the variance.
Mixture graded_mixture(std::span<const SpectrumTerm> terms, std::int64_t lowest_mode,
                       double fine_degree);

}  // namespace ringwalk
