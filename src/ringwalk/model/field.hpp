// The random field that was asked for, whatever grid it is drawn on.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/model/spectrum/components.hpp"
#include "ringwalk/options.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

/// How the values of one map follow from those of its Gaussian field.
struct Marginal {
  Distribution distribution = Distribution::gaussian;
  double mean = 0;
  std::optional<std::array<double, 2>> clip{};
};

struct Field {
  /// Throws InputError if the spectrum and the options do not go together.
  Field(Spectrum given, const Options& options);

  [[nodiscard]] std::int64_t layer_count() const { return layers ? layers->count : 1; }
  [[nodiscard]] std::int64_t maps_per_step() const;
  /// In the order of the maps.
  [[nodiscard]] std::vector<Channel> channels() const;
  /// 2 for Q and U, 1 for u and v, and otherwise 0.
  [[nodiscard]] int spin(std::int64_t component) const;
  /// That of its layer, but a component with a spin has no mean.
  [[nodiscard]] Marginal marginal(Channel map) const;

  Spectrum spectrum;  ///< of the Gaussian field
  std::optional<Layers> layers;
  std::vector<std::string> components;  ///< none for a scalar
  std::vector<Marginal> marginals;      ///< one for each layer
  std::optional<double> step_hours;
  bool antithetic;
  std::vector<std::string> notices;  ///< what the user should know, though it is no error
};

}  // namespace ringwalk
