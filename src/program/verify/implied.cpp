#include "program/verify/implied.hpp"

#include <limits>

#include "program/verify/harmonic_moments.hpp"
#include "program/verify/walk_moments.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"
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
void add_kernel(const Design& design, std::span<const double> power, std::int64_t modes,
                std::span<const PixelPair> pairs, const Ranks& world, FourierSum& sum) {
  FourierSum errors(design.grid, pairs);
  add_kernel_error(design, power, modes, world, errors);
  for (std::size_t i = 0; i < pairs.size(); ++i)
    sum.sums[i].covariance += errors.sums[i].covariance;
}

}  // namespace

Implied::Implied(const Design& design, const Ranks& world) : design_(design), world_(world) {
  const Range own = Range{0, design.strip_count()}.part(world.rank(), world.size());
  world.together([&] {
    for (std::size_t part = 0; part < design.walks.size(); ++part)
      filters.emplace_back(design, tails_.emplace_back(design, part),
                           Progression{own.begin, own.size()});
  });
}

std::vector<PartMoments> Implied::parts(std::span<const PixelPair> pairs) const {
  std::vector<PartMoments> parts;
  const auto add_part = [&](std::span<const int> terms, auto&& fill) {
    FourierSum sum(design_.grid, pairs);
    world_.together([&] { fill(sum); });
    parts.push_back({model_decay(design_, terms), sum_over_ranks(sum.sums, world_)});
  };
  for (std::size_t i = 0; i < design_.walks.size(); ++i) {
    const WalkedPart& walk = design_.walks[i];
    add_part(walk.terms, [&](FourierSum& sum) {
      add_walk(design_, tails_[i], filters[i], sum);
      if (walk.lmin == 0) return;
      const std::vector<double> power = design_.low_modes(walk).power;
      add_harmonic_modes(design_, power, walk.lmin, world_, sum);
      add_kernel(design_, power, walk.lmin, pairs, world_, sum);
    });
  }
  for (const BandPart& band : design_.bands) {
    // The addition theorem sums the exact λ_lm over m.
    add_part(band.terms, [&](FourierSum& sum) {
      for (std::size_t i = world_.rank(); i < pairs.size(); i += world_.size()) {
        const double angle = angle_between(design_.grid, pairs[i]);
        sum.sums[i] = {legendre_series(band.power, angle), semivariance(band.power, angle)};
      }
      add_kernel(design_, band.power, band.lmax() + 1, pairs, world_, sum);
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

std::optional<double> model_decay(const Design& design, std::span<const int> terms) {
  const std::optional<double> hours = design.spectrum.terms()[terms[0] - 1].timescale_hours;
  if (!design.step_hours || !hours) return std::nullopt;
  return *hours > 0 ? *design.step_hours / *hours : std::numeric_limits<double>::infinity();
}

}  // namespace ringwalk
