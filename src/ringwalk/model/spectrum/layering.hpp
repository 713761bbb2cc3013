// How a part of a spectrum is tied from layer to layer (docs/method.md, "Layers").
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/range.hpp"

namespace ringwalk {

/// As the user gives it. Layers lie at the positions `at`.
struct Layering {
  enum class Kind { independent, exponential, gaussian, matrix };

  [[nodiscard]] double amplitude(std::int64_t i) const {
    return amplitudes.empty() ? 1 : amplitudes[i];
  }
  [[nodiscard]] double correlation(std::int64_t i, std::int64_t j,
                                   std::span<const double> at) const;
  bool operator==(const Layering&) const = default;

  Kind kind = Kind::independent;
  double length = 0;
  std::vector<std::vector<double>> matrix{};
  std::vector<double> amplitudes{};  ///< or none
};

/// What makes the layers' normals w from independent ones ξ: a chain, or else a matrix.
struct LayerFactor {
  /// Throws InputError if the layering does not suit so many layers.
  LayerFactor(const Layering& layering, std::span<const double> at);

  /// u_i = carry · u_(i−1) + fresh · ξ_i, and w_i = amplitude · u_i.
  struct Link {
    double carry;
    double fresh;
    double amplitude;
  };

  /// The covariance of w_i and w_j.
  [[nodiscard]] double covariance(std::int64_t i, std::int64_t j) const;
  [[nodiscard]] const double* row(std::int64_t i) const { return &weights[i * sources.size()]; }

  std::vector<Link> chain;
  std::vector<double> weights;        ///< (layer, column): w_i = Σ_k weights_ik ξ_(sources_k)
  std::vector<std::int64_t> sources;  ///< for each column or link, the layer whose ξ it takes
  std::vector<Range> reach;           ///< for each layer, the columns or links that it needs
};

}  // namespace ringwalk
