// Spectra with a band limit, and how they are tabulated.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {

/// C_l = factor · shape(l) · window_l · exp(−damping · k), from lmin to lmax. A band keeps this
/// beside its table because where it ends depends on all its modifiers, which come in any order.
struct BandRecipe {
  std::function<double(double)> shape;
  double factor = 1;
  std::vector<double> window{};  ///< empty, or as far as lmax
  double damping = 0;
  std::int64_t lmin = 0;
  std::optional<std::int64_t> lmax{};
};

/// Needs an lmax or some damping. With damping, the band ends where the rest is below 1e-12 of its
/// variance, which may be beyond limits::lmax.
SpectrumTerm band_term(BandRecipe recipe);

/// With a band for each field.
SpectrumTerm band_term(PairSpectra pairs);

/// Changes the recipe of each of a term's fields, and makes a walked term a band.
void change_recipes(SpectrumTerm& term,
                    const std::function<void(BandRecipe&, std::int64_t field)>& change);

}  // namespace ringwalk
