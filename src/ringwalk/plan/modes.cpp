#include "ringwalk/plan/modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

#include "ringwalk/limits.hpp"
#include "ringwalk/plan/low_modes.hpp"

namespace ringwalk {
namespace {

double fitted_resolution(const Grid& grid) {
  return static_cast<double>(std::min(grid.resolution(), limits::m_max));
}

// The degree above which a summand is uncorrelated from any ring pair to the next.
double fine_degree(const std::vector<RingPair>& pairs, double resolution) {
  double closest = std::numbers::pi / resolution;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (i > 0) closest = std::min(closest, pairs[i - 1].theta - pairs[i].theta);
    if (!pairs[i].on_pole) closest = std::min(closest, 2 * pairs[i].theta);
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
double nominal_work(const RingPlan& plan, std::span<const WalkedPart> walks, std::int64_t m_max) {
  double per_mode_and_pair = 0;
  for (const WalkedPart& part : walks) per_mode_and_pair += 9 + 0.25 * part.mixture.gain_count();
  return per_mode_and_pair * static_cast<double>((m_max + 1) * std::ssize(plan.ring_pairs)) +
         2 * static_cast<double>(pixels_on(plan.ring_pairs));
}

// The values above `from` that have two significant digits, and then the limit.
std::vector<std::int64_t> round_values_above(std::int64_t from) {
  std::vector<std::int64_t> values;
  for (std::int64_t value = 1, unit = 1; value < limits::m_max; value += unit) {
    if (value == 100 * unit) unit *= 10;
    if (value > from) values.push_back(value);
  }
  if (from < limits::m_max) values.push_back(limits::m_max);
  return values;
}

// The m_max above which the Matérn fits may be refined. That happens only on a list of latitudes,
// since a regular grid's fits reach far enough.
std::int64_t refinable_above(const RingPlan& plan) {
  return plan.grid.kind() == Grid::Kind::rings && plan.fit_error() > 0
             ? resolution_m_max(plan.field.spectrum, plan.grid, plan.noise_version)
             : limits::m_max;
}

// What a plan would be like at any m_max.
class ModeChoice {
 public:
  ModeChoice(const RingPlan& plan, std::vector<WalkedPart> coarse)
      : plan_(plan),
        coarse_(plan.field.spectrum, plan.grid, std::move(coarse)),
        refinable_above_(refinable_above(plan)) {}

  const std::vector<WalkedPart>& walks(std::int64_t m_max) { return fit(m_max).walks(); }

  Roughness roughness(std::int64_t m_max) {
    return worst(fit(m_max), m_max, std::numeric_limits<double>::infinity());
  }

  // The least round value above the plan's own that holds the error, if possible with a margin
  // for the estimate's.
  std::optional<std::int64_t> cure() {
    const std::vector<std::int64_t> values = round_values_above(plan_.m_max);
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
    return estimate.worst(m_max, low_mode_degree(plan_, m_max), enough);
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
      const double resolution = std::min<double>(finest_resolution(plan_.grid), limits::m_max);
      refined_.emplace(
          plan_.field.spectrum, plan_.grid,
          walked_parts(plan_.field, plan_.noise_version, 4 * resolution, 4 * resolution + 8));
    }
    return *refined_;
  }

  const RingPlan& plan_;
  RoughnessEstimate coarse_;
  std::optional<RoughnessEstimate> refined_;
  std::int64_t refinable_above_;
};

std::string remedy(const RingPlan& plan, ModeChoice& choice, std::optional<std::int64_t> cure) {
  if (!cure) {
    return fmt::format(
        "no modes.m_max up to the limit of {} cures it, so drop one of the two rings, or give the "
        "spectrum a band limit with spectrum.lmax",
        limits::m_max);
  }
  const double ratio =
      nominal_work(plan, choice.walks(*cure), *cure) / nominal_work(plan, plan.walks, plan.m_max);
  return fmt::format("set modes.m_max to {}, which takes about {:.{}f} times the work", *cure,
                     ratio, ratio < 10 ? 1 : 0);
}

// A little over ten times the work, as the cure has a margin and is rounded up.
bool affordable(const RingPlan& plan, ModeChoice& choice, std::int64_t cure) {
  const double work = nominal_work(plan, choice.walks(cure), cure);
  return work <= 1.2 * std::max(1e9, 10 * nominal_work(plan, plan.walks, plan.m_max));
}

// HEALPix's rings share no meridian, and no regular grid is rough at its resolution's m_max.
bool may_be_rough(const RingPlan& plan) {
  const Grid::Kind kind = plan.grid.kind();
  return plan.tail && !plan.walks.empty() && plan.grid.rings().size() > 1 &&
         kind != Grid::Kind::healpix &&
         (kind == Grid::Kind::rings || plan.m_max < plan.grid.resolution());
}

}  // namespace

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

std::vector<WalkedPart> resolution_walks(const RingPlan& plan) {
  const double resolution = fitted_resolution(plan.grid);
  return walked_parts(plan.field, plan.noise_version, 2 * resolution,
                      fine_degree(plan.ring_pairs, resolution));
}

bool has_refined_fits(const RingPlan& plan) {
  const auto fit = [](const WalkedPart& part) {
    return std::pair(part.mixture.state_size(), part.mixture.power(0.5));
  };
  return !plan.hidden && plan.m_max > refinable_above(plan) &&
         !std::ranges::equal(plan.walks, resolution_walks(plan), {}, fit, fit);
}

std::optional<std::string> raise_modes_for_close_rings(RingPlan& plan, bool m_max_given) {
  if (!may_be_rough(plan)) return std::nullopt;
  ModeChoice choice(plan, plan.walks);
  plan.walks = choice.walks(plan.m_max);
  const Roughness roughness = choice.roughness(plan.m_max);
  if (std::abs(roughness.error) <= allowed_roughness) return std::nullopt;

  const std::optional<std::int64_t> cure = choice.cure();
  if (cure && !m_max_given && affordable(plan, choice, *cure)) {
    plan.m_max = *cure;
    plan.walks = choice.walks(*cure);
    return std::nullopt;
  }
  return fmt::format("with m_max = {}, {}; {}", plan.m_max,
                     describe_roughness(plan.grid, roughness), remedy(plan, choice, cure));
}

std::optional<Roughness> estimated_roughness(const RingPlan& plan) {
  if (!may_be_rough(plan)) return std::nullopt;
  return RoughnessEstimate(plan.field.spectrum, plan.grid, plan.walks)
      .worst(plan.m_max, low_mode_degree(plan), std::numeric_limits<double>::infinity());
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

std::optional<std::string> roughness_remedy(const RingPlan& plan) {
  if (!may_be_rough(plan)) return std::nullopt;
  ModeChoice choice(plan, resolution_walks(plan));
  if (std::abs(choice.roughness(plan.m_max).error) <= allowed_roughness) return std::nullopt;
  return remedy(plan, choice, choice.cure());
}

}  // namespace ringwalk
