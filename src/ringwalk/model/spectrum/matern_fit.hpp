// A Matérn spectrum of fractional ν as a positive sum of spectra of whole ν (docs/method.md,
// "Matérn fields of any smoothness").
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "ringwalk/model/spectrum/mixture.hpp"

namespace ringwalk {

struct MaternFit {
  std::vector<FineSummand> summands;  ///< by rising κ
  /// So many of them need a state.
  std::int64_t walked = std::numeric_limits<std::int64_t>::max();
  double error = 0;  ///< as Mixture::fit_error
  double tolerance = Mixture().tolerance;
};

/// As in markov_mixture().
MaternFit even_fit(const Matern& model, std::int64_t lmin, double fitted_degree,
                   double fine_degree);
/// As in graded_mixture().
MaternFit graded_fit(const Matern& model, std::int64_t lmin, std::int64_t lowest_mode,
                     double fine_degree);

}  // namespace ringwalk
