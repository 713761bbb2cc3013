#include "program/verify/implied.hpp"

#include <algorithm>
#include <limits>

#include "program/verify/harmonic_moments.hpp"
#include "program/verify/walk_moments.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"
#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {
namespace {

std::vector<Moments> sum_over_ranks(const std::vector<Moments>& own, const Ranks& world) {
  std::vector<double> numbers;
  for (const Moments& m : own) numbers.insert(numbers.end(), {m.covariance, m.semivariance});
  world.sum(numbers);
  std::vector<Moments> sums;
  for (std::size_t i = 0; i < numbers.size(); i += 2) sums.push_back({numbers[i], numbers[i + 1]});
  return sums;
}

// The kernel's errors count in the covariances. In the semivariance of close pixels they would be
// mere rounding of the sums that find them.
void add_kernel(const RingPlan& plan, std::span<const double> power, std::int64_t modes,
                std::span<const PixelPair> pairs, const Ranks& world, FourierSum& sum) {
  FourierSum errors(plan.grid, pairs);
  add_kernel_error(plan, power, modes, world, errors);
  for (std::size_t i = 0; i < pairs.size(); ++i)
    sum.sums[i].covariance += errors.sums[i].covariance;
}

void subtract_low_degrees(const RingPlan& plan, const WalkedPart& walk, const Ranks& world,
                          FourierSum& sum) {
  std::vector<double> power(walk.lmin);
  for (std::int64_t first = 0; first < walk.lmin; first += lane_count) {
    for (std::int64_t l = first; l < walk.lmin; ++l)
      power[l] = -walk.mixture_of(first).power(static_cast<double>(l));
    add_harmonic_modes(plan, power, {first, std::min(first + lane_count, walk.lmin)}, world, sum);
  }
}

}  // namespace

Implied::Implied(const RingPlan& plan, const Ranks& world) : plan_(plan), world_(world) {
  world.together([&] {
    for (std::size_t part = 0; part < plan.walks.size(); ++part) {
      const Range own =
          Range{0, plan.strips_that_matter(plan.walks[part])}.part(world.rank(), world.size());
      filters.emplace_back(plan, tails_.emplace_back(plan, part),
                           Progression{own.begin, own.size()});
    }
  });
}

std::vector<PartMoments> Implied::parts(std::span<const PixelPair> pairs) const {
  std::vector<PartMoments> parts;
  const auto add_part = [&](std::span<const int> terms, auto&& fill) {
    FourierSum sum(plan_.grid, pairs);
    world_.together([&] { fill(sum); });
    parts.push_back({model_decay(plan_.field, terms), sum_over_ranks(sum.sums, world_)});
  };
  for (std::size_t i = 0; i < plan_.walks.size(); ++i) {
    const WalkedPart& walk = plan_.walks[i];
    add_part(walk.terms, [&](FourierSum& sum) {
      add_walk(plan_, tails_[i], filters[i], sum);
      if (walk.walks_low_modes) subtract_low_degrees(plan_, walk, world_, sum);
      if (walk.summed_modes() == 0) return;
      const std::vector<double> power = low_mode_band(plan_, walk).power;
      add_harmonic_modes(plan_, power, {0, walk.lmin}, world_, sum);
      add_kernel(plan_, power, walk.lmin, pairs, world_, sum);
    });
  }
  for (const BandPart& band : plan_.bands) {
    // The addition theorem sums the exact λ_lm over m.
    add_part(band.terms, [&](FourierSum& sum) {
      for (std::size_t i = world_.rank(); i < pairs.size(); i += world_.size()) {
        const double angle = angle_between(plan_.grid, pairs[i]);
        sum.sums[i] = {legendre_series(band.power, angle), semivariance(band.power, angle)};
      }
      add_kernel(plan_, band.power, band.lmax() + 1, pairs, world_, sum);
    });
  }
  return parts;
}

std::vector<Moments> whole_field(std::span<const PartMoments> parts) {
  std::vector<Moments> sums(parts[0].pairs.size());
  for (const PartMoments& part : parts) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += part.pairs[i];
  }
  return sums;
}

std::optional<double> model_decay(const Field& field, std::span<const int> terms) {
  const std::optional<double> hours = field.spectrum.terms()[terms[0] - 1].timescale_hours;
  if (!field.step_hours || !hours) return std::nullopt;
  return *hours > 0 ? *field.step_hours / *hours : std::numeric_limits<double>::infinity();
}

}  // namespace ringwalk
