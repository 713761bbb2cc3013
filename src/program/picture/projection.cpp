#include "program/picture/projection.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "ringwalk/plan/region.hpp"

namespace ringwalk {
namespace {

// The θ of 2θ + sin 2θ = π sin(latitude), by bisection, since Newton's method stalls at the poles.
double mollweide_angle(double latitude) {
  const double area = std::numbers::pi * std::sin(latitude * radians_per_degree);
  double angle = 0;
  for (int halvings = 2; halvings < 30; ++halvings) {
    const double step = std::ldexp(std::numbers::pi, -halvings);
    angle += 2 * angle + std::sin(2 * angle) < area ? step : -step;
  }
  return angle;
}

}  // namespace

std::optional<Position> Projection::position(double x, double y) const {
  constexpr double degree = radians_per_degree;
  x = middle[0] + half[0] * x;
  y = middle[1] + half[1] * y;
  const auto latitude_of = [](double sine) {
    return std::asin(std::clamp(sine, -1.0, 1.0)) / degree;
  };
  if (kind == Kind::plate_carree) return Position{90 * y, centre.longitude + 180 * x};
  if (x * x + y * y >= 1) return std::nullopt;

  if (kind == Kind::mollweide) {
    const double angle = std::asin(y);
    return Position{latitude_of((2 * angle + std::sin(2 * angle)) / std::numbers::pi),
                    centre.longitude + 180 * x / std::cos(angle)};
  }
  const double depth = std::sqrt(1 - x * x - y * y);
  const double sine = std::sin(centre.latitude * degree);
  const double cosine = std::cos(centre.latitude * degree);
  return Position{latitude_of(depth * sine + y * cosine),
                  centre.longitude + std::atan2(x, depth * cosine - y * sine) / degree};
}

std::optional<std::array<double, 2>> Projection::place(Position at) const {
  std::array xy{std::remainder(at.longitude - centre.longitude, 360) / 180, at.latitude / 90};
  if (kind == Kind::mollweide) {
    const double angle = mollweide_angle(at.latitude);
    xy = {xy[0] * std::cos(angle), std::sin(angle)};
  } else if (kind == Kind::orthographic) {
    const LocalAxes axes(centre.latitude, centre.longitude);
    const auto [south, east, up] = axes.seen(direction_of(at.latitude, at.longitude));
    if (up < 0) return std::nullopt;
    xy = {east, -south};
  }
  xy = {(xy[0] - middle[0]) / half[0], (xy[1] - middle[1]) / half[1]};
  return std::max(std::abs(xy[0]), std::abs(xy[1])) <= 1 ? std::optional(xy) : std::nullopt;
}

std::optional<Projection> close_view(const Mesh& mesh) {
  const std::optional<Region> cap = cap_around(mesh);
  if (!cap) return std::nullopt;
  // Close to a pole, the longitude of the centre is a matter of chance, so 0 is put on the
  // vertical.
  const double radius = cap->radius_km / earth_radius_km / radians_per_degree;
  const bool polar = 90 - std::abs(cap->latitude) < std::min(radius / 3, 10.0);
  const Position centre = polar ? Position{std::copysign(90.0, cap->latitude), 0}
                                : Position{cap->latitude, cap->longitude};
  const LocalAxes axes(centre.latitude, centre.longitude);
  std::array low{1.0, 1.0};
  std::array high{-1.0, -1.0};
  for (std::size_t i = 0; i < mesh.latitudes.size(); ++i) {
    if (mesh.masked(i)) continue;
    const Direction seen = axes.seen(mesh.direction(i));
    low = {std::min(low[0], seen[1]), std::min(low[1], -seen[0])};
    high = {std::max(high[0], seen[1]), std::max(high[1], -seen[0])};
  }
  // A few points get a wider margin than many, and a thin strip a picture of a usable shape.
  // A single point gets some 100 km around it.
  const double margin = 1.01 + 1 / std::sqrt(static_cast<double>(mesh.size()));
  const double least = low == high ? 0.015 : 1e-5;
  const double width = margin * std::max(high[0] - low[0], least) / 2;
  const double height = margin * std::max(high[1] - low[1], least) / 2;
  return Projection{Projection::Kind::orthographic,
                    centre,
                    {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2},
                    {std::max(width, height / 1.5), std::max(height, width / 4)}};
}

std::optional<Projection> close_view(const Grid& rings) {
  const bool whole_circles = rings.rings()[0].size == rings.rings()[0].circle;
  if (whole_circles && rings.kind() != Grid::Kind::rings) return std::nullopt;
  constexpr std::int64_t arcs = 32;  // of each ring, whose ends stand for all of its pixels
  Mesh outline;
  for (const Ring& ring : rings.rings()) {
    for (std::int64_t i = 0; i <= arcs; ++i) {
      outline.latitudes.push_back(ring.latitude);
      outline.longitudes.push_back(ring.longitude(i * (ring.size - 1) / arcs));
    }
  }
  outline.dimensions = {{"point", std::ssize(outline.latitudes)}};
  return close_view(outline);
}

}  // namespace ringwalk
