#include "ringwalk/plan/region.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/grid/mesh.hpp"
#include "ringwalk/model/spectrum/term.hpp"
#include "ringwalk/plan/close_pairs.hpp"

namespace ringwalk {
namespace {

// These figures decide defaults, and so maps.
constexpr double widest_cap = 80 * radians_per_degree;  // a wider one saves next to nothing
constexpr double fewest_intervals = 64;                 // from a region's centre to its edge
constexpr double narrowest_km = fewest_intervals * limits::finest_resolution_km;
constexpr double free_pixels = 0x1p23;  // that any mesh may have
constexpr double pixels_per_point = 32;

double radius_of(const Region& region) {
  const double radius = std::max(region.radius_km, narrowest_km) / earth_radius_km;
  return radius < widest_cap ? radius : std::numbers::pi;
}

// The smaller of two caps: about the points' mean, and about the middle of their box.
Region smallest_cap(const Mesh& mesh) {
  const auto each_direction = [&](const auto& use) {
    for (std::size_t i = 0; i < mesh.latitudes.size(); ++i) {
      if (!mesh.masked(i)) use(direction_of(mesh.latitudes[i], mesh.longitudes[i]));
    }
  };
  Direction sum{};
  Direction low{1, 1, 1};
  Direction high{-1, -1, -1};
  each_direction([&](const Direction& x) {
    for (int k = 0; k < 3; ++k) {
      sum[k] += x[k];
      low[k] = std::min(low[k], x[k]);
      high[k] = std::max(high[k], x[k]);
    }
  });
  if (std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]}) > 2 * std::sin(widest_cap))
    return whole_sphere;

  Region best = whole_sphere;
  for (const auto& [x, y, z] : {sum, {low[0] + high[0], low[1] + high[1], low[2] + high[2]}}) {
    const auto degrees = [](double angle) {
      return std::round(angle / radians_per_degree * 1e4) / 1e4 + 0.0;  // never −0
    };
    Region cap{degrees(std::atan2(z, std::hypot(x, y))), degrees(std::atan2(y, x)), 0};
    const Direction centre = direction_of(cap.latitude, cap.longitude);
    double farthest = 0;
    each_direction([&](const Direction& point) {
      farthest = std::max(farthest, squared_chord(centre, point));
    });
    // With a margin for a halo, and room for the rings of the finest resolution.
    const double km = 1.02 * earth_radius_km * angle_of_chord(std::sqrt(farthest));
    cap.radius_km = with_three_digits(std::max(km, narrowest_km), std::ceil);
    if (radius_of(cap) < radius_of(best)) best = cap;
  }
  return best;
}

// The finest that is affordable without a word from the user.
double budgeted_resolution_km(const Region& region, std::int64_t points) {
  const double radius = radius_of(region);
  const double area = 2 * std::numbers::pi * radius * std::sin(std::min(radius, widest_cap));
  const double pixels = std::max(free_pixels, pixels_per_point * static_cast<double>(points));
  const double spacing = std::max(std::sqrt(area / pixels), 1.01 * radius / limits::rings);
  return std::max(earth_radius_km * spacing, limits::finest_resolution_km);
}

HiddenGrid walks_grid(const Region& region, double resolution_km) {
  const double radius = radius_of(region);
  const double spacing = std::min(resolution_km / earth_radius_km, radius / fewest_intervals);
  const auto intervals = static_cast<std::int64_t>(std::ceil(std::numbers::pi / spacing));
  const bool global = radius > widest_cap;
  // Lagrange's cubic through the nodes at ±½ and ±3/2.
  HiddenGrid hidden{intervals,
                    intervals + 1,
                    0,
                    {4, {-3, 27, 27, -3, 2, -54, 54, -2, 12, -12, -12, 12, -8, 24, -24, 8}}};
  for (double& coefficient : hidden.stencil.coefficients) coefficient /= 48;
  if (!global) hidden.rings = static_cast<std::int64_t>(radius / hidden.spacing() + 1e-6) + 3;
  if (hidden.rings > limits::rings) {
    throw InputError("grid.resolution_km",
                     fmt::format("grid.resolution_km is {}, which takes {} rings, and the limit is "
                                 "{}; raise it, or give a smaller grid.region",
                                 resolution_km, hidden.rings, limits::rings));
  }
  hidden.nlon =
      quick_ring_length(2 * static_cast<double>(intervals) * (global ? 1 : std::sin(radius)));
  if (region.latitude != 90 || region.longitude != 0)
    hidden.pole.emplace(region.latitude, region.longitude);
  return hidden;
}

}  // namespace

std::optional<Region> cap_around(const Mesh& mesh) {
  const Region cap = smallest_cap(mesh);
  return radius_of(cap) < widest_cap ? std::optional(cap) : std::nullopt;
}

void check_within_region(const Grid& grid, std::span<const double> latitudes,
                         std::span<const double> longitudes) {
  if (!grid.region() || grid.region()->radius_km >= std::numbers::pi * earth_radius_km) return;
  const auto [latitude, longitude, radius_km] = *grid.region();
  const Direction centre = direction_of(latitude, longitude);
  const double chord = 2 * std::sin(radius_km / earth_radius_km / 2) * (1 + 1e-12);
  for (std::size_t i = 0; i < latitudes.size(); ++i) {
    const Direction point = direction_of(latitudes[i], longitudes[i]);
    if (!(squared_chord(centre, point) > chord * chord)) continue;
    throw InputError(
        "grid.region",
        fmt::format("point {} (from 0), at latitude {:.7g} and longitude {:.7g}, is {:.5g} km from "
                    "the centre of grid.region, whose radius_km is {}; give a region that holds it",
                    i, latitudes[i], longitudes[i], earth_radius_km * angle_between(centre, point),
                    radius_km));
  }
}

std::string default_region_notice() {
  return "the walked field is made around the centre of its region, which by default comes from "
         "the "
         "points. So with one seed, points elsewhere get a copy of the same pattern, and tiles "
         "disagree on their edge. For one field, give each run the same grid.resolution_km and "
         "grid.region: global; for independent fields, give them different seeds";
}

std::optional<std::string> far_longitude_notice(const Mesh& mesh) {
  const auto far =
      std::ranges::find_if(mesh.longitudes, [](double x) { return std::abs(x) > 720; });
  if (far == mesh.longitudes.end()) return std::nullopt;
  return fmt::format(
      "point {} (from 0) has the longitude {}, which is taken as an angle; if it marks a missing "
      "value, leave the point out or declare a _FillValue",
      far - mesh.longitudes.begin(), *far);
}

WalkedRegion::WalkedRegion(const Field& field, Grid given) : points(std::move(given)) {
  const Spectrum& spectrum = field.spectrum;
  const Mesh& mesh = *points.mesh();
  if (!std::isfinite(spectrum.variance())) {
    throw InputError("grid",
                     "a field of order 1 has no value at a point; raise the spectrum's order, or "
                     "give it an lmax");
  }
  if (!points.resolution_km() && mesh.latitudes.empty()) {
    throw InputError("grid",
                     "a spectrum without a band limit needs grid.resolution_km when the points are "
                     "named later; give about two thirds of the distance between the closest");
  }
  if (!points.region())
    points = points.with_region(mesh.latitudes.empty() ? whole_sphere : smallest_cap(mesh));

  const auto pair = closest_pair(field, mesh.latitudes, mesh.longitudes);
  if (!points.resolution_km()) {
    const double coarsest = with_three_digits(
        earth_radius_km * radius_of(*points.region()) / fewest_intervals, std::floor);
    const double budgeted =
        with_three_digits(budgeted_resolution_km(*points.region(), mesh.size()), std::ceil);
    points = points.with_resolution(
        std::max(pair ? std::min(pair->resolution_km, coarsest) : coarsest, budgeted));
  }
  hidden = walks_grid(*points.region(), *points.resolution_km());
  if (!pair) return;
  closest = pair->angle;
  notice = closeness_notice(hidden, *points.resolution_km(), *pair);
}

}  // namespace ringwalk
