#include "ringwalk/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <string>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk {
namespace {

using std::numbers::pi;

void check_size(const std::string& key, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least || value > most) {
    throw InputError(
        key, fmt::format("{} is {}; choose a value from {} to {}", key, value, least, most));
  }
}

Ring at_colatitude(double colatitude, std::int64_t size, bool shifted = false) {
  return {90 - colatitude * (180 / pi), colatitude, size, 0, shifted};
}

// An axis that is made by repeated addition, or in float32, overshoots a pole by up to this.
constexpr double pole_overshoot = 1e-2;  // degrees

Ring at_latitude(double latitude, std::int64_t size) {
  if (!(std::abs(latitude) <= 90 + pole_overshoot)) {
    throw InputError("grid.latitudes",
                     fmt::format("grid.latitudes holds {}; give degrees from -90 to 90", latitude));
  }
  latitude = std::clamp(latitude, -90.0, 90.0);
  return {latitude, (90 - latitude) / 180 * pi, size};
}

std::vector<Ring> listed_rings(std::span<const double> latitudes, std::int64_t nlon) {
  const std::string key = "grid.latitudes";
  if (latitudes.empty() || std::ssize(latitudes) > limits::rings) {
    throw InputError(key, fmt::format("{} has {} values; give it 1 to {}", key, latitudes.size(),
                                      limits::rings));
  }
  std::vector<Ring> rings;
  for (const double latitude : latitudes) rings.push_back(at_latitude(latitude, nlon));

  std::vector<std::size_t> order(rings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return rings[i].latitude; });
  const auto twin = std::ranges::adjacent_find(order, [&](std::size_t i, std::size_t j) {
    return rings[j].latitude - rings[i].latitude < limits::latitude_gap;
  });
  if (twin != order.end()) {
    const auto [i, j] = std::minmax(twin[0], twin[1]);
    throw InputError(
        key, fmt::format("{} holds a latitude twice (to within {:g} degrees): value {} "
                         "is {} and value {} is {}; remove one",
                         key, limits::latitude_gap, i + 1, latitudes[i], j + 1, latitudes[j]));
  }
  return rings;
}

std::vector<Ring> with_lengths(std::vector<Ring> rings, std::span<const std::int64_t> nlon) {
  if (nlon.size() != rings.size()) {
    throw InputError(
        "grid.nlon",
        fmt::format("grid.nlon has {} lengths for {} rings; give one for each ring, in "
                    "both hemispheres, or a single number",
                    nlon.size(), rings.size()));
  }
  for (std::size_t i = 0; i < rings.size(); ++i) {
    check_size("grid.nlon", nlon[i], 1, limits::ring_size);
    rings[i].size = rings[i].circle = nlon[i];
  }
  return rings;
}

// `count` rings that are symmetric about the equator, from a function that makes the northern ones.
std::vector<Ring> symmetric(std::int64_t count, auto&& northern) {
  std::vector<Ring> rings(count);
  for (std::int64_t i = 0; 2 * i < count; ++i) {
    Ring& north = rings[i] = northern(i);
    Ring& south = rings[count - 1 - i] = north;
    if (&north == &south) {
      north.latitude = 0;
      north.colatitude = pi / 2;
    } else {
      south.latitude = -north.latitude;
      south.colatitude = pi - north.colatitude;
    }
  }
  return rings;
}

// Zero number i of P_n(cos θ). Olver's formula is off by O(n^−4), which for large n is rounding.
double legendre_zero(std::int64_t n, std::int64_t i) {
  const double rho = static_cast<double>(n) + 0.5;
  const double alpha = boost::math::cyl_bessel_j_zero(0.0, static_cast<int>(i + 1)) / rho;
  long double theta = alpha + (alpha / std::tan(alpha) - 1) / (8 * alpha * rho * rho);
  const int iterations = n < 100 ? 4 : (n < 2000 ? 1 : 0);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const long double z = std::cos(theta);
    theta += boost::math::legendre_p(static_cast<int>(n), z) /
             (std::sin(theta) * boost::math::legendre_p_prime(static_cast<int>(n), z));
  }
  return static_cast<double>(theta);
}

// The distances between neighbouring latitudes, in degrees, from smallest to largest.
std::vector<double> latitude_gaps(const std::vector<Ring>& rings) {
  std::vector<double> gaps(rings.size());
  std::ranges::transform(rings, gaps.begin(), &Ring::latitude);
  std::ranges::sort(gaps);
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  gaps.erase(gaps.begin());
  std::ranges::sort(gaps);
  return gaps;
}

}  // namespace

Grid::Grid(Kind kind, std::vector<Ring> rings, bool rectangular)
    : kind_(kind), rectangular_(rectangular), rings_(std::move(rings)) {
  for (Ring& ring : rings_) {
    ring.circle = std::max(ring.circle, ring.size);
    ring.offset = pixels_;
    pixels_ += ring.size;
    longest_ring_ = std::max(longest_ring_, ring.size);
  }
}

Grid Grid::equiangular(std::int64_t nlat, std::int64_t nlon, bool poles) {
  check_size("grid.nlat", nlat, poles ? 2 : 1, limits::rings);
  check_size("grid.nlon", nlon, 1, limits::ring_size);
  const auto intervals = static_cast<double>(poles ? nlat - 1 : nlat);
  return {Kind::equiangular,
          symmetric(nlat,
                    [&](std::int64_t i) {
                      const double position = static_cast<double>(i) + (poles ? 0 : 0.5);
                      return Ring{(90 * intervals - 180 * position) / intervals,
                                  pi * position / intervals, nlon};
                    }),
          true};
}

Grid Grid::gauss_legendre(std::int64_t nlat, std::int64_t nlon) {
  check_size("grid.nlat", nlat, 1, limits::rings);
  check_size("grid.nlon", nlon, 1, limits::ring_size);
  return {
      Kind::gauss_legendre,
      symmetric(nlat, [&](std::int64_t i) { return at_colatitude(legendre_zero(nlat, i), nlon); }),
      true};
}

Grid Grid::gauss_legendre(std::int64_t nlat, std::span<const std::int64_t> nlon) {
  return {Kind::gauss_legendre, with_lengths(gauss_legendre(nlat, 1).rings(), nlon), false};
}

Grid Grid::healpix(std::int64_t nside) {
  check_size("grid.nside", nside, 1, limits::rings / 4);
  return {Kind::healpix,
          symmetric(4 * nside - 1,
                    [&](std::int64_t index) {
                      const std::int64_t i = index + 1;
                      const double ratio = static_cast<double>(i) / static_cast<double>(nside);
                      if (i < nside)
                        return at_colatitude(2 * std::asin(ratio / std::sqrt(6.0)), 4 * i, true);
                      return at_colatitude(std::acos((4 - 2 * ratio) / 3), 4 * nside,
                                           (i - nside) % 2 == 0);
                    }),
          false};
}

Grid Grid::octahedral(std::int64_t n) {
  check_size("grid.n", n, 1, limits::rings / 2);
  return {
      Kind::octahedral,
      symmetric(2 * n,
                [&](std::int64_t i) { return at_colatitude(legendre_zero(2 * n, i), 20 + 4 * i); }),
      false};
}

Grid Grid::from_latitudes(std::span<const double> latitudes, std::int64_t nlon) {
  check_size("grid.nlon", nlon, 1, limits::ring_size);
  return {Kind::rings, listed_rings(latitudes, nlon), true};
}

Grid Grid::from_latitudes(std::span<const double> latitudes, std::span<const std::int64_t> nlon) {
  return {Kind::rings, with_lengths(listed_rings(latitudes, 1), nlon), false};
}

Grid Grid::with_longitudes(double first, std::optional<std::int64_t> count) const {
  if (!rectangular_) {
    const std::string key = count ? "grid.lon_count" : "grid.first_longitude";
    throw InputError(key, key + " needs rings of one length; remove it, or give a single nlon");
  }
  if (!(std::abs(first) <= 360)) {
    throw InputError(
        "grid.first_longitude",
        fmt::format("grid.first_longitude is {}; give degrees from -360 to 360", first));
  }
  if (count) check_size("grid.lon_count", *count, 1, longest_circle());
  std::vector<Ring> rings = rings_;
  for (Ring& ring : rings) {
    ring.first_longitude = first;
    ring.size = count.value_or(ring.circle);
  }
  return {kind_, std::move(rings), true};
}

std::int64_t Grid::resolution() const {
  if (kind_ != Kind::rings || rings_.size() == 1) return std::ssize(rings_);
  const std::vector<double> gaps = latitude_gaps(rings_);
  return std::llround(180 / gaps[(gaps.size() - 1) / 2]);
}

}  // namespace ringwalk
