// How much too rough a map is from ring to ring, estimated without a filter (docs/method.md,
// "Uneven rings").
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {

/// The largest relative error that is accepted in the mean squared difference of two rings.
inline constexpr double allowed_roughness = 0.02;

/// Two rings with no other between them.
struct Neighbours {
  std::int64_t north;
  std::int64_t south;
  MeridianGap gap;

  /// Mode m forgets itself from one to the other as exp(−m times this).
  [[nodiscard]] double mercator_distance() const { return gap.angle / gap.sine; }
};

/// From north to south.
std::vector<Neighbours> neighbouring_rings(const Grid& grid);

struct Roughness {
  Neighbours rings;
  double error;  ///< in their mean squared difference, relative to the model's
};

/// The tail and the fine summands are drawn independently on each ring, so the covariance that
/// they should have between two rings adds to the semivariance. So does any error of a Matérn fit.
class RoughnessEstimate {
 public:
  /// For a field of finite variance with its tail on, on two rings or more.
  RoughnessEstimate(const Spectrum& spectrum, const Grid& grid, std::vector<WalkedPart> walks);

  /// The largest error of any neighbours, or the first that is found to be above `enough`.
  [[nodiscard]] Roughness worst(std::int64_t m_max, std::int64_t low_mode_degree,
                                double enough) const;
  [[nodiscard]] const std::vector<WalkedPart>& walks() const { return walks_; }

 private:
  struct Pair {
    Neighbours rings;
    double model;   // the semivariance
    double excess;  // that no m_max takes away
  };

  std::vector<WalkedPart> walks_;
  std::vector<Pair> pairs_;
};

}  // namespace ringwalk
