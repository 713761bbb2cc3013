// A request for a field, checked, with its defaults filled in.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/grid/mesh.hpp"
#include "ringwalk/model/grid/steps.hpp"
#include "ringwalk/model/spectrum/components.hpp"
#include "ringwalk/options.hpp"
#include "ringwalk/plan/parts.hpp"
#include "ringwalk/plan/points.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

/// One of the maps that a sample has at each step.
struct Channel {
  std::int64_t layer = 0;
  std::int64_t component = 0;
};

/// All that fixes the maps. It is the same on every rank.
struct Design {
  /// Throws InputError if the spectrum, the grid and the options do not go together.
  Design(Spectrum model, Grid pixels, const Options& options);

  struct Peak {
    double degree;
    double half_width;
  };
  /// The peaks of the walked parts' C_l from a degree up, and those above m_max.
  [[nodiscard]] std::vector<Peak> peaks_above(double degree) const;
  [[nodiscard]] std::vector<Peak> unwalked_peaks() const;
  /// The largest relative error in C_l of any Matérn fit; 0 if none was needed.
  [[nodiscard]] double fit_error() const;

  [[nodiscard]] std::int64_t layer_count() const { return layers ? layers->count : 1; }
  [[nodiscard]] std::int64_t maps_per_step() const;
  /// In the order of the maps.
  [[nodiscard]] std::vector<Channel> channels() const;
  /// 2 for Q and U, 1 for u and v, and otherwise 0.
  [[nodiscard]] int spin(std::int64_t component) const;
  /// A component with a spin has none.
  [[nodiscard]] double mean_of(Channel map) const;
  /// Makes the maps those of the Gaussian field itself, with no mean, distribution or clip.
  void make_raw();

  /// The highest band limit of any part; 0 if none has one.
  [[nodiscard]] std::int64_t lmax() const;
  /// The highest m of any source, from a step on.
  [[nodiscard]] std::int64_t highest_mode(std::int64_t step = 0) const;
  /// The highest m that is walked on a step. The tail has the others.
  [[nodiscard]] std::int64_t last_mode(std::int64_t step) const {
    return last_modes.empty() ? m_max : last_modes[step];
  }
  /// For how many steps a mode up to m_max is walked.
  [[nodiscard]] std::int64_t steps_of(std::int64_t m) const;
  /// The walked modes are handled in so many strips of lane_count.
  [[nodiscard]] std::int64_t strip_count() const;
  /// A walked part with an lmin gets its modes m < lmin from a harmonic sum, up to this degree.
  [[nodiscard]] std::int64_t low_mode_degree() const;
  /// That sum's spectrum and noise.
  [[nodiscard]] BandPart low_modes(const WalkedPart& part) const;

  /// Where all rings have one length, the tail rides on the walk's own noise. Elsewhere its share
  /// of a mode jumps with m and could not be interpolated, so it is a source of its own.
  [[nodiscard]] bool tail_in_walk() const { return tail && grid.rectangular(); }

  Spectrum spectrum;                       ///< of the Gaussian field
  std::optional<Spectrum> field_spectrum;  ///< of the lognormal maps, if that is what was given
  std::optional<PointDesign> points;       ///< for such a grid; `steps` are then its hidden rings'
  Grid grid;
  std::uint64_t seed;
  int noise_version;
  std::int64_t m_max;  ///< of the walked parts
  bool tail;
  Distribution distribution;
  double mean;
  std::vector<double> layer_means;  ///< in its place, unless there are none
  std::optional<std::array<double, 2>> clip;
  std::optional<double> step_hours;
  std::optional<Layers> layers;
  std::vector<std::string> components;  ///< none for a scalar
  std::vector<Step> steps;
  std::vector<std::int64_t> last_modes;  ///< falling from step to step; none if all are m_max
  std::vector<WalkedPart> walks;
  std::vector<BandPart> bands;
  std::vector<std::string> notices;  ///< what the user should know, though it is no error
};

}  // namespace ringwalk
