// The moments of the generator's pixels, computed from its coefficients with no sampling.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "program/verify/moments.hpp"
#include "ringwalk/sources/walk/filter/filter.hpp"

namespace ringwalk {

/// One part's share of the moments of some pairs of pixels.
struct PartMoments {
  std::optional<double> decay;  ///< as the spectrum has it: Δt/τ
  std::vector<Moments> pairs;
};

/// Of the Gaussian field T. Every method is collective.
class Implied {
 public:
  /// Sets up this rank's share of each walk. Keeps both references.
  Implied(const RingPlan& plan, const Ranks& world);

  /// The walked parts, and then the bands.
  [[nodiscard]] std::vector<PartMoments> parts(std::span<const PixelPair> pairs) const;

  std::vector<Filter> filters;  ///< one for each walked part

 private:
  const RingPlan& plan_;
  const Ranks& world_;
  std::deque<Tail> tails_;
};

/// The sum of all parts.
std::vector<Moments> whole_field(std::span<const PartMoments> parts);

/// Δt/τ of the part with these terms, from the spectrum itself; none without time.
std::optional<double> model_decay(const Field& field, std::span<const int> terms);

}  // namespace ringwalk
