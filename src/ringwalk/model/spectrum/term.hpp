// What a Spectrum is made of.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "ringwalk/model/spectrum/components.hpp"
#include "ringwalk/model/spectrum/layering.hpp"
#include "ringwalk/model/spectrum/matern.hpp"
#include "ringwalk/model/spectrum/pairs.hpp"
#include "ringwalk/model/spectrum/polynomial.hpp"

namespace ringwalk {

struct BandRecipe;

/// Any spectrum with a band limit. Its term's weight is 1.
struct Band {
  std::shared_ptr<const std::vector<double>> power;  ///< C_l for l = 0 ... lmax
  std::shared_ptr<const BandRecipe> recipe{};
};

/// C_l is the weight times 1/p(k), a Matérn spectrum of fractional ν, or a band.
///
/// A cross or a polarised spectrum has a band for each of its fields, the first of which is its
/// shape. Modifiers act on those, and leave the correlations between them as they were given.
struct SpectrumTerm {
  std::variant<Polynomial, Matern, Band> shape;
  double weight;
  double variance;        ///< at a point, weight included
  std::int64_t lmin = 0;  ///< of a walked shape; a band holds its own zeros
  std::optional<double> timescale_hours{};
  bool off = false;  ///< it only keeps its place in the noise, so that the other parts keep theirs

  Layering layering{};
  std::shared_ptr<const LayerFactor> layer_factor{};  ///< of `layering`; a Field sets it
  Components components{};
  std::int64_t field = 0;  ///< that the shape belongs to: 1 for a wind's χ
  std::vector<Band> later_fields{};
  std::shared_ptr<const PairSpectra> pairs{};
  bool repair = false;
  bool ties_skies = false;  ///< its fields are T, E and B of each layer in turn

  [[nodiscard]] bool is_band() const { return std::holds_alternative<Band>(shape); }
  /// Whether it has fields of its own for each layer, and not the same for all.
  [[nodiscard]] bool across_layers() const {
    return pairs && (components.kind == Components::Kind::scalar || ties_skies);
  }
  /// The highest of any field, if it has a band limit.
  [[nodiscard]] std::optional<std::int64_t> lmax() const;

  /// The number by which the methods below know a channel's field, or its map.
  [[nodiscard]] std::int64_t index_of(Channel channel) const {
    return channel.layer * layer_stride() + channel.component;
  }
  /// From the number of one layer's first field to that of the next layer's.
  [[nodiscard]] std::int64_t layer_stride() const {
    return across_layers() ? pairs->fields_per_layer : 0;
  }
  /// How a map is made of the fields, with both numbered in that way.
  [[nodiscard]] Components::Rule rule_of(std::int64_t map) const;

  /// Of two fields.
  [[nodiscard]] double field_power(std::int64_t a, std::int64_t b, double l) const;
  /// Of maps, numbered by index_of(). Their power is the C_l of a scalar
  /// with the same variance at each degree: (EE + BB)/2 for Q. For the covariance, the first is on
  /// the north pole and the second on the meridian of longitude 0, whose axes both take.
  [[nodiscard]] double map_power(std::int64_t map, double l) const;
  [[nodiscard]] double map_variance(std::int64_t map) const;
  [[nodiscard]] std::vector<double> map_covariance(std::int64_t a, std::int64_t b,
                                                   std::span<const double> angles) const;

  /// Of the shape.
  [[nodiscard]] double power(double l) const;
  [[nodiscard]] std::vector<double> covariance(std::span<const double> angles) const;
  /// The variance of the mode g_m at colatitudes strictly between the poles. Throws InputError for
  /// a walked shape whose closed form is out of reach.
  [[nodiscard]] std::vector<double> mode_variance(int m, std::span<const double> colatitudes) const;
};

}  // namespace ringwalk
