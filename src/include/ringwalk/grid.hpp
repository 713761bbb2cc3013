// Grids: lists of rings, or of points. Public header.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace ringwalk {

/// Equally spaced pixels on a circle of latitude, running eastward.
struct Ring {
  double latitude = 0;         ///< degrees
  double colatitude = 0;       ///< radians from the north pole
  std::int64_t size = 0;       ///< number of pixels
  std::int64_t offset = 0;     ///< index of its first pixel in the map
  bool shifted = false;        ///< whether the pixels are shifted east by half their spacing
  std::int64_t circle = 0;     ///< pixels on the whole circle, even outside a longitude window
  double first_longitude = 0;  ///< degrees

  /// The longitude of one of its pixels, in degrees.
  [[nodiscard]] double longitude(std::int64_t pixel) const {
    return first_longitude + (static_cast<double>(pixel) + (shifted ? 0.5 : 0.0)) * 360 /
                                 static_cast<double>(circle > 0 ? circle : size);
  }
  [[nodiscard]] bool on_pole() const { return latitude == 90 || latitude == -90; }
};

/// A spherical cap, with its centre in degrees. The Earth's radius is taken as 6371 km.
struct Region {
  double latitude = 0;
  double longitude = 0;
  double radius_km = 0;
};

struct Mesh;

/// The pixels of a map, ring by ring or point by point. The factories throw InputError on an
/// impossible size.
class Grid {
 public:
  enum class Kind { equiangular, gauss_legendre, healpix, octahedral, rings, points };

  /// Rings at colatitudes (i + ½)π/nlat or, with poles, iπ/(nlat − 1).
  static Grid equiangular(std::int64_t nlat, std::int64_t nlon, bool poles = false);
  /// Rings at the zeros of the Legendre polynomial of degree nlat.
  static Grid gauss_legendre(std::int64_t nlat, std::int64_t nlon);
  /// A reduced Gaussian grid: the same rings, each with its own length, from north to south.
  static Grid gauss_legendre(std::int64_t nlat, std::span<const std::int64_t> nlon);
  /// HEALPix in RING order.
  static Grid healpix(std::int64_t nside);
  /// ECMWF's octahedral reduced Gaussian grid; O96 is n = 96.
  static Grid octahedral(std::int64_t n);
  /// Rings at any distinct latitudes, in degrees, kept in the order given.
  static Grid from_latitudes(std::span<const double> latitudes, std::int64_t nlon);
  /// The same, with a length for each ring.
  static Grid from_latitudes(std::span<const double> latitudes, std::span<const std::int64_t> nlon);

  /// Arbitrary points, in degrees. Pass none if Generator::select_points will supply them.
  static Grid points(std::span<const double> latitudes = {},
                     std::span<const double> longitudes = {});

  /// Returns this grid of points with its hidden rings `km` apart. Walked parts of the spectrum are
  /// interpolated from those rings. The default spacing resolves the closest two points.
  [[nodiscard]] Grid with_resolution(double km) const;
  /// Returns this grid of points with hidden rings that cover only `region`. The default is a small
  /// cap around the points.
  [[nodiscard]] Grid with_region(const Region& region) const;
  /// Returns this rectangular grid with each ring starting at longitude `first`, in degrees. With
  /// `count`, each ring keeps only that many pixels: a longitude window.
  [[nodiscard]] Grid with_longitudes(double first, std::optional<std::int64_t> count = {}) const;

  [[nodiscard]] Kind kind() const { return kind_; }
  /// The rings in the order of the map. A grid of points has none.
  [[nodiscard]] const std::vector<Ring>& rings() const { return rings_; }
  [[nodiscard]] std::int64_t pixels() const { return pixels_; }
  [[nodiscard]] std::int64_t longest_ring() const { return longest_ring_; }
  /// The number of pixels in the longest ring, including those outside a longitude window.
  [[nodiscard]] std::int64_t longest_circle() const {
    return rectangular_ ? rings_[0].circle : longest_ring_;
  }
  /// Whether a map is a (lat, lon) array, as opposed to a list of rings of several lengths.
  [[nodiscard]] bool rectangular() const { return rectangular_; }
  /// The number of rings. For a list of latitudes, it is the number that a global grid would have
  /// at the list's median spacing.
  [[nodiscard]] std::int64_t resolution() const;
  [[nodiscard]] const std::optional<double>& resolution_km() const { return resolution_km_; }
  [[nodiscard]] const std::optional<Region>& region() const { return region_; }

  /// For the library's own use. A grid of rings has no mesh.
  explicit Grid(std::shared_ptr<const Mesh> mesh);
  [[nodiscard]] const std::shared_ptr<const Mesh>& mesh() const { return mesh_; }

 private:
  Grid(Kind kind, std::vector<Ring> rings, bool rectangular);
  Kind kind_;
  bool rectangular_;
  std::vector<Ring> rings_;
  std::int64_t longest_ring_ = 0;
  std::int64_t pixels_ = 0;
  std::shared_ptr<const Mesh> mesh_;
  std::optional<double> resolution_km_;
  std::optional<Region> region_;
};

}  // namespace ringwalk
