// What a Spectrum is made of.
#pragma once

#include <variant>

#include "ringwalk/spectrum/matern.hpp"
#include "ringwalk/spectrum/polynomial.hpp"

namespace ringwalk {

/// C_l = weight / p(k), a Markov field, or weight times a Matérn spectrum of fractional ν.
struct SpectrumTerm {
  std::variant<Polynomial, Matern> shape;
  double weight;
  double variance;  ///< at a point, weight included
};

}  // namespace ringwalk
