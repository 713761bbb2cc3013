// A spectrum, split into the parts that are drawn apart from one another.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "ringwalk/model/field.hpp"
#include "ringwalk/model/spectrum/mixture.hpp"

namespace ringwalk {

/// Which normals a part gets (docs/method.md, "Noise").
struct NoiseName {
  enum class Kind : std::uint32_t { walk, band, low_modes, lattice };

  Kind kind;
  std::uint32_t number;                         ///< among the parts of its kind
  std::optional<double> decay;                  ///< Δt/τ, in a field with time
  std::shared_ptr<const LayerFactor> layers{};  ///< none for independent layers of amplitude 1
  bool antithetic = false;  ///< an odd sample gets minus the normals of the one before
};

/// The terms without a band limit that have one lmin, one timescale and one layering. One walk
/// draws them all.
struct WalkedPart {
  /// Mode m sees only the degrees from m up, which a shorter mixture fits.
  struct Fit {
    std::int64_t first_mode;
    Mixture mixture;
  };

  Mixture mixture;  ///< for all degrees: that of the lowest modes, and of the tail
  double variance;
  std::int64_t lmin;
  NoiseName noise;
  std::vector<int> terms{};        ///< their places in the spectrum, from 1
  double fine_degree = 0;          ///< of its fits
  std::vector<Fit> higher_fits{};  ///< by falling first mode
  /// Whether the modes below lmin are walked too, and their lowest degrees then taken out.
  bool walks_low_modes = false;

  /// The modes below this come from a harmonic sum, and not from the walk.
  [[nodiscard]] std::int64_t summed_modes() const { return walks_low_modes ? 0 : lmin; }

  /// The mixture that a mode is walked with.
  [[nodiscard]] const Mixture& mixture_of(std::int64_t m) const {
    for (const Fit& fit : higher_fits) {
      if (m >= fit.first_mode) return fit.mixture;
    }
    return mixture;
  }
};

/// A square root of the matrix C_l/2 of several fields, for each l.
struct BandFactor {
  struct Entry {
    std::int64_t column;
    std::vector<double> deviations;  ///< for l = 0 ... lmax
  };

  [[nodiscard]] double entries_per_row() const {
    std::size_t count = 0;
    for (const std::vector<Entry>& row : rows) count += row.size();
    return static_cast<double>(count) / static_cast<double>(rows.size());
  }

  std::int64_t layer_stride;  ///< as in SpectrumTerm: 0 if the rows are the fields of any one layer
  std::vector<std::vector<Entry>> rows;  ///< without the entries that are 0 at every l
};

/// The terms with a band limit that have one timescale, one layering and the same fields.
struct BandPart {
  std::vector<double> power;  ///< C_l for l = 0 ... lmax; with a factor, that of its first field
  NoiseName noise;
  std::vector<int> terms{};  ///< their places in the spectrum, from 1
  std::int64_t field = 0;    ///< without a factor, the one that it makes
  std::shared_ptr<const BandFactor> factor{};

  [[nodiscard]] std::int64_t lmax() const { return std::ssize(power) - 1; }
};

/// The degrees are those of markov_mixture().
std::vector<WalkedPart> walked_parts(const Field& field, int noise_version, double fitted_degree,
                                     double fine_degree);
std::vector<BandPart> band_parts(const Field& field);

}  // namespace ringwalk
