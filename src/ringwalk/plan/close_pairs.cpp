#include "ringwalk/plan/close_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/grid/point_tree.hpp"
#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {

double with_three_digits(double value, double (*round)(double)) {
  const int exponent = static_cast<int>(std::floor(std::log10(value))) - 2;
  const double unit = std::pow(10, std::abs(exponent));
  return exponent < 0 ? round(value * unit) / unit : round(value / unit) * unit;
}

// The rougher a field is at that distance, the more rings must lie between two points. So they must
// if the points are all but independent, lest their stencils overlap. On a plane, this rule holds
// the error to about 2.4% for Matérn fields of any range, with ν from 0.5 to 5.
double resolution_km_for(const Field& field, double angle) {
  std::array<double, 2> semivariances{};
  double variance = 0;
  for (const SpectrumTerm& term : field.spectrum.terms()) {
    if (term.is_band()) continue;
    semivariances[0] += semivariance(term, angle / 2);
    semivariances[1] += semivariance(term, angle);
    variance += term.variance;
  }
  const double exponent = std::log2(semivariances[1] / semivariances[0]);
  return earth_radius_km * angle /
         std::max(std::clamp(1.65 - 0.64 * (exponent - 1), 1.1, 1.65),
                  2.5 * std::pow(semivariances[1] / variance, 0.2));
}

std::optional<ClosePair> closest_pair(const Field& field, std::span<const double> latitudes,
                                      std::span<const double> longitudes) {
  const auto pair = PointTree(latitudes, longitudes).closest_pair();
  if (!pair) return std::nullopt;
  const auto [a, b] = std::minmax((*pair)[0], (*pair)[1]);
  const double angle = angle_between(direction_of(latitudes[a], longitudes[a]),
                                     direction_of(latitudes[b], longitudes[b]));
  return ClosePair{a, b, angle, with_three_digits(resolution_km_for(field, angle), std::floor)};
}

std::optional<std::string> closeness_notice(const HiddenGrid& hidden, double resolution_km,
                                            const ClosePair& pair) {
  const double shortfall = earth_radius_km * hidden.spacing() / pair.resolution_km;
  if (shortfall < 1.02) return std::nullopt;
  const bool curable = pair.resolution_km >= limits::finest_resolution_km &&
                       shortfall * static_cast<double>(hidden.rings) < limits::rings;
  return fmt::format(
      "points {} and {} (from 0) are {:.3g} km apart, too close for grid.resolution_km = {}: each "
      "has the right variance, but the mean squared difference of such pairs may be off by more "
      "than 3%; {}",
      pair.first, pair.second, earth_radius_km * pair.angle, resolution_km,
      curable ? fmt::format("set it to {}, which takes up to {:.{}f} times the work",
                            pair.resolution_km, shortfall * shortfall, shortfall < 3 ? 1 : 0)
              : "no resolution within the limits cures that, so merge such points, or give the "
                "spectrum a band limit with spectrum.lmax");
}

}  // namespace ringwalk
