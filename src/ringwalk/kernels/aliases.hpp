// The variance that the unwalked modes fold onto a ring's bins (docs/method.md, "The tail").
#pragma once

#include <cmath>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

/// On a ring of N pixels, the N modes just above the last walked one stand for all higher ones:
/// F(m) = Σ_{j≥0} C_g(m+jN)(θ,θ).
struct FirstAliases {
  double first;  ///< at most m_max + 1
  double size;   ///< N

  [[nodiscard]] double low() const { return std::sqrt(first); }
  [[nodiscard]] double high() const { return std::sqrt(first + size); }
};

/// The sum of F over the two modes that are ±bin modulo N. `series` is the Chebyshev series of F^¼
/// in √m, from low() to high(). Every instruction set gives the same bits.
Lanes alias_variance(const FirstAliases& modes, const Lanes& series, const Lanes& bin);

}  // namespace ringwalk
