#include "ringwalk/plan/modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

double fitted_resolution(const Grid& grid) {
  return static_cast<double>(std::min(grid.resolution(), limits::m_max));
}

// The degree above which a component is uncorrelated from any step to the next.
double fine_degree(const std::vector<Step>& steps, double resolution) {
  double closest = std::numbers::pi / resolution;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (i > 0) closest = std::min(closest, steps[i - 1].theta - steps[i].theta);
    if (!steps[i].on_pole) closest = std::min(closest, 2 * steps[i].theta);
  }
  return std::clamp(2 * std::numbers::pi / closest, 8.0, 16 * resolution);
}

// That of a global grid with the spacing of the closest rings.
double finest_resolution(const Grid& grid) {
  double finest = 1;
  for (const Neighbours& rings : neighbouring_rings(grid))
    finest = std::max(finest, std::numbers::pi / rings.gap.angle);
  return finest;
}

// The nanoseconds that a map takes. These figures decide defaults, and so maps: unlike the
// pipeline's costs, they must not follow its tuning.
double nominal_work(const Design& design, std::span<const WalkedPart> walks, std::int64_t m_max) {
  double per_mode_and_step = 0;
  for (const WalkedPart& part : walks) per_mode_and_step += 9 + 0.25 * part.mixture.gain_count();
  return per_mode_and_step * static_cast<double>((m_max + 1) * std::ssize(design.steps)) +
         2 * static_cast<double>(pixels_on(design.steps));
}

// The values above `from` that have two significant digits, and then the limit.
std::vector<std::int64_t> round_values_above(std::int64_t from) {
  std::vector<std::int64_t> values;
  for (std::int64_t value = 1, step = 1; value < limits::m_max; value += step) {
    if (value == 100 * step) step *= 10;
    if (value > from) values.push_back(value);
  }
  if (from < limits::m_max) values.push_back(limits::m_max);
  return values;
}

// The fits of a regular grid always do, and those of a list stay until its m_max is raised.
std::int64_t refinable_above(const Design& design) {
  return design.grid.kind() == Grid::Kind::rings && design.fit_error() > 0
             ? resolution_m_max(design.spectrum, design.grid, design.noise_version)
             : limits::m_max;
}

// What a design would be like at any m_max.
class ModeChoice {
 public:
  ModeChoice(const Design& design, std::vector<WalkedPart> coarse)
      : design_(design),
        coarse_(design.spectrum, design.grid, std::move(coarse)),
        refinable_above_(refinable_above(design)) {}

  const std::vector<WalkedPart>& walks(std::int64_t m_max) { return fit(m_max).walks(); }

  Roughness roughness(std::int64_t m_max) {
    return worst(fit(m_max), m_max, std::numeric_limits<double>::infinity());
  }

  // The least round value above the design's own that holds the error, if possible with a margin
  // for the estimate's.
  std::optional<std::int64_t> cure() {
    const std::vector<std::int64_t> values = round_values_above(design_.m_max);
    for (const double bound : {0.9 * allowed_roughness, allowed_roughness}) {
      const auto fails = [&](std::int64_t m_max) { return exceeds(fit(m_max), m_max, bound); };
      if (!values.empty() && !fails(values.back()))
        return *std::partition_point(values.begin(), values.end() - 1, fails);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Roughness worst(const RoughnessEstimate& estimate, std::int64_t m_max,
                                double enough) const {
    return estimate.worst(m_max, low_mode_degree_at(design_, m_max), enough);
  }
  [[nodiscard]] bool exceeds(const RoughnessEstimate& estimate, std::int64_t m_max,
                             double bound) const {
    return std::abs(worst(estimate, m_max, bound).error) > bound;
  }

  // The fits reach to the closest rings only where m_max is raised and the maps would be wrong
  // without them, so that no right map depends on this rule.
  const RoughnessEstimate& fit(std::int64_t m_max) {
    if (m_max <= refinable_above_ || !exceeds(coarse_, m_max, allowed_roughness)) return coarse_;
    if (!refined_) {
      const double resolution = std::min<double>(finest_resolution(design_.grid), limits::m_max);
      refined_.emplace(design_.spectrum, design_.grid,
                       walked_parts(design_.spectrum, design_.step_hours, design_.noise_version,
                                    4 * resolution, 4 * resolution + 8));
    }
    return *refined_;
  }

  const Design& design_;
  RoughnessEstimate coarse_;
  std::optional<RoughnessEstimate> refined_;
  std::int64_t refinable_above_;
};

std::string remedy(const Design& design, ModeChoice& choice, std::optional<std::int64_t> cure) {
  if (!cure) {
    return fmt::format(
        "no modes.m_max up to the limit of {} cures it, so drop one of the two rings, or give the "
        "spectrum a band limit with spectrum.lmax",
        limits::m_max);
  }
  const double ratio = nominal_work(design, choice.walks(*cure), *cure) /
                       nominal_work(design, design.walks, design.m_max);
  return fmt::format("set modes.m_max to {}, which takes about {:.{}f} times the work", *cure,
                     ratio, ratio < 10 ? 1 : 0);
}

// A little over ten times the work, as the cure has a margin and is rounded up.
bool affordable(const Design& design, ModeChoice& choice, std::int64_t cure) {
  const double work = nominal_work(design, choice.walks(cure), cure);
  return work <= 1.2 * std::max(1e9, 10 * nominal_work(design, design.walks, design.m_max));
}

// HEALPix's rings share no meridian, and no regular grid is rough at its resolution's m_max.
bool may_be_rough(const Design& design) {
  const Grid::Kind kind = design.grid.kind();
  return design.tail && !design.walks.empty() && design.grid.rings().size() > 1 &&
         kind != Grid::Kind::healpix &&
         (kind == Grid::Kind::rings || design.m_max < design.grid.resolution());
}

}  // namespace

std::int64_t highest_walked_lmin(const Spectrum& spectrum) {
  std::int64_t highest = 0;
  for (const SpectrumTerm& term : spectrum.terms()) {
    if (!std::holds_alternative<Band>(term.shape)) highest = std::max(highest, term.lmin);
  }
  return highest;
}

std::int64_t resolution_m_max(const Spectrum& spectrum, const Grid& grid, int noise_version) {
  // Where the graded fit leaves the tail as the largest error, a few more modes nearly halve it.
  const bool rough =
      noise_version > 1 && std::ranges::any_of(spectrum.terms(), [](const auto& term) {
        const auto* matern = std::get_if<Matern>(&term.shape);
        return matern != nullptr && matern->alpha < 2;
      });
  const std::int64_t least = std::max(grid.longest_circle() / 2, 4 * highest_walked_lmin(spectrum));
  return std::clamp(grid.resolution() + (rough ? grid.resolution() / 8 : 0), least, limits::m_max);
}

std::vector<WalkedPart> resolution_walks(const Design& design) {
  const double resolution = fitted_resolution(design.grid);
  return walked_parts(design.spectrum, design.step_hours, design.noise_version, 2 * resolution,
                      fine_degree(design.steps, resolution));
}

bool has_refined_fits(const Design& design) {
  const auto fit = [](const WalkedPart& part) {
    return std::pair(part.mixture.state_size(), part.mixture.power(0.5));
  };
  return design.m_max > refinable_above(design) &&
         !std::ranges::equal(design.walks, resolution_walks(design), {}, fit, fit);
}

std::int64_t low_mode_degree_at(const Design& design, std::int64_t m_max) {
  const std::int64_t lmin = highest_walked_lmin(design.spectrum);
  if (lmin == 0) return 0;
  std::int64_t rings = std::min(design.grid.resolution(), m_max);
  // Near a pole the low modes are the whole field, and close rings there need no high m_max. Those
  // that stand out from the list get a margin, as no other error would hide theirs.
  if (design.grid.kind() == Grid::Kind::rings) {
    for (const Neighbours& pair : neighbouring_rings(design.grid)) {
      if (pair.gap.sine >= 0.25) continue;
      const double own = std::numbers::pi / pair.gap.angle;
      const double margin = own > 2 * fitted_resolution(design.grid) ? 4 : 1;
      rings = std::max<std::int64_t>(rings, std::llround(std::min(margin * own, 8192.0)));
    }
  }
  return 8 * std::max({rings, m_max / 2, 4 * lmin, std::int64_t{32}});
}

void suit_uneven_rings(Design& design, bool m_max_given) {
  if (!may_be_rough(design)) return;
  ModeChoice choice(design, design.walks);
  design.walks = choice.walks(design.m_max);
  const Roughness roughness = choice.roughness(design.m_max);
  if (std::abs(roughness.error) <= allowed_roughness) return;

  const std::optional<std::int64_t> cure = choice.cure();
  if (cure && !m_max_given && affordable(design, choice, *cure)) {
    design.m_max = *cure;
    design.walks = choice.walks(*cure);
    return;
  }
  design.notices.push_back(fmt::format("with m_max = {}, {}; {}", design.m_max,
                                       describe_roughness(design.grid, roughness),
                                       remedy(design, choice, cure)));
}

std::optional<Roughness> estimated_roughness(const Design& design) {
  if (!may_be_rough(design)) return std::nullopt;
  return RoughnessEstimate(design.spectrum, design.grid, design.walks)
      .worst(design.m_max, design.low_mode_degree(), std::numeric_limits<double>::infinity());
}

std::string describe_roughness(const Grid& grid, const Roughness& roughness) {
  const auto& [rings, error] = roughness;
  return fmt::format(
      "the mean squared difference between the rings at latitudes {:.10g} and {:.10g} is {} too {}",
      grid.rings()[rings.north].latitude, grid.rings()[rings.south].latitude,
      error < 1 ? fmt::format("{:.2f}%", 100 * std::abs(error))
                : fmt::format("{:.3g} times", 1 + error),
      error < 0 ? "small" : "large");
}

std::optional<std::string> roughness_remedy(const Design& design) {
  if (!may_be_rough(design)) return std::nullopt;
  ModeChoice choice(design, resolution_walks(design));
  if (std::abs(choice.roughness(design.m_max).error) <= allowed_roughness) return std::nullopt;
  return remedy(design, choice, choice.cure());
}

}  // namespace ringwalk
