#include "program/picture/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/plan/points.hpp"

namespace ringwalk {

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

std::optional<Projection> close_view(const Mesh& mesh) {
  const std::optional<Region> cap = cap_around(mesh);
  if (!cap) return std::nullopt;
  const LocalAxes axes(cap->latitude, cap->longitude);
  std::array low{1.0, 1.0};
  std::array high{-1.0, -1.0};
  for (std::size_t i = 0; i < mesh.latitudes.size(); ++i) {
    if (mesh.masked(i)) continue;
    const Direction seen = axes.seen(mesh.direction(i));
    low = {std::min(low[0], seen[1]), std::min(low[1], -seen[0])};
    high = {std::max(high[0], seen[1]), std::max(high[1], -seen[0])};
  }
  // A few points get a wider margin than many, and a thin strip a picture of a usable shape.
  const double margin = 1.01 + 1 / std::sqrt(static_cast<double>(mesh.size()));
  const double width = margin * std::max(high[0] - low[0], 1e-5) / 2;
  const double height = margin * std::max(high[1] - low[1], 1e-5) / 2;
  return Projection{Projection::Kind::orthographic,
                    {cap->latitude, cap->longitude},
                    {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2},
                    {std::max(width, height / 1.5), std::max(height, width / 4)}};
}

}  // namespace ringwalk
