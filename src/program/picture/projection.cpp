#include "program/picture/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringwalk {

std::optional<Position> Projection::position(double x, double y) const {
  constexpr double degree = std::numbers::pi / 180;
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

}  // namespace ringwalk
