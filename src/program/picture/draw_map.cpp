#include "program/picture/draw_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "program/picture/gif_file.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

constexpr Colour no_data{225, 225, 225};

class RingFinder {
 public:
  // `row_height` is that of the picture, in degrees.
  RingFinder(const Grid& grid, double row_height) : rings_(grid.rings()) {
    std::ranges::sort(rings_, {}, &Ring::latitude);
    // A list of latitudes may leave gaps, which should show as such.
    if (grid.kind() == Grid::Kind::rings)
      reach_ = std::clamp(180.0 / static_cast<double>(grid.resolution()), row_height, 5.0);
  }

  [[nodiscard]] const Ring* nearest(double latitude) const {
    auto ring = std::ranges::lower_bound(rings_, latitude, {}, &Ring::latitude);
    if (ring == rings_.end() ||
        (ring != rings_.begin() && latitude - (ring - 1)->latitude < ring->latitude - latitude))
      --ring;
    return std::abs(ring->latitude - latitude) <= reach_ ? &*ring : nullptr;
  }

 private:
  std::vector<Ring> rings_;
  double reach_ = 180;
};

// The least and the greatest of some values.
struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void include(const std::vector<double>& values) {
    for (const double value : values) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }

  // A colour scale needs two ends that differ.
  [[nodiscard]] std::pair<double, double> scale() const {
    if (low > high) return {0, 1};
    const double margin =
        high - low > 1e-12 * std::abs(high) + 1e-300 ? 0 : 0.1 * std::abs(high) + 1e-300;
    return {low - margin, high + margin};
  }
};

// Ticks fall on multiples of 1, 2 or 5 times a power of ten.
void draw_colour_bar(Image& image, int width, int top, int unit, std::pair<double, double> range) {
  const int left = width / 6;
  const int length = width - 2 * left;
  for (int x = 0; x < length; ++x) {
    for (int y = 0; y < unit; ++y) image.at(left + x, top + y) = colour_scale((x + 0.5) / length);
  }
  const auto [low, high] = range;
  const double size = std::max(std::abs(low), std::abs(high));
  const bool long_labels = size > 1e3 * (high - low) || size < 1e-3 || size >= 1e5;
  const double least = (high - low) / (long_labels ? 4 : 7);
  const double decade = std::pow(10, std::floor(std::log10(least)));
  const double step = decade * (least <= 2 * decade ? 2 : (least <= 5 * decade ? 5 : 10));
  const int digits = std::max(5, static_cast<int>(std::log10(size / decade)) + 1);
  for (int i = 0; i < 8; ++i) {
    const double tick = (std::ceil(low / step) + i) * step;
    if (tick > high + 1e-9 * step) break;
    const double x = left + length * (tick - low) / (high - low);
    image.draw_line({x, top + 1.0 * unit}, {x, top + 1.25 * unit}, unit / 16.0);
    image.draw_number(fmt::format("{:.{}g}", tick + 0.0, digits), x, top + 1.55 * unit,
                      0.65 * unit);
  }
}

// Knows which pixel of the grid each point of the picture shows.
class Painter {
 public:
  Painter(const Grid& grid, const PictureStyle& style)
      : unit_(std::max(style.width / 50, 10)),
        map_width_(style.width - 2 * unit_),
        map_height_(map_width_ / style.projection.aspect()),
        finder_(grid, 180.0 / map_height_),
        image_(style.width, map_height_ + 5 * unit_) {
    for (int y = 0; y < map_height_; ++y) {
      for (int x = 0; x < map_width_; ++x) {
        const auto position = style.projection.position((2.0 * x + 1) / map_width_ - 1,
                                                        1 - (2.0 * y + 1) / map_height_);
        if (position) add_point(unit_ + x, unit_ + y, *position);
      }
    }
    std::ranges::sort(points_, {}, &Point::ring);
  }

  // The value at each point.
  [[nodiscard]] std::vector<double> read(const MapReader& maps, std::int64_t map) const {
    std::vector<double> shown;
    shown.reserve(points_.size());
    const Ring* ring = nullptr;
    std::vector<double> values;
    for (const Point& point : points_) {
      if (point.ring != ring) values = maps.read(map, *(ring = point.ring));
      if (!std::isfinite(shown.emplace_back(values[point.pixel])))
        throw InputError("the map holds values that are not finite: the file is damaged");
    }
    return shown;
  }

  [[nodiscard]] Image paint(const std::vector<double>& shown,
                            std::pair<double, double> scale) const {
    constexpr int shades = 1024;
    std::vector<Colour> colours;
    for (int i = 0; i <= shades; ++i) colours.push_back(colour_scale(1.0 * i / shades));
    Image image = image_;
    const auto [low, high] = scale;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double position = std::clamp((shown[i] - low) / (high - low), 0.0, 1.0);
      image.at(points_[i].x, points_[i].y) = colours[std::lround(shades * position)];
    }
    draw_colour_bar(image, image.width(), map_height_ + 2 * unit_, unit_, scale);
    return image;
  }

  // In the margin above the map.
  void label(Image& image, std::int64_t step) const {
    image.draw_number(std::to_string(step), image.width() / 2.0, 0.15 * unit_, 0.65 * unit_);
  }

 private:
  struct Point {
    const Ring* ring;
    int pixel;
    std::int16_t x;
    std::int16_t y;
  };

  void add_point(int x, int y, Position position) {
    image_.at(x, y) = no_data;
    const Ring* ring = finder_.nearest(position.latitude);
    if (ring == nullptr) return;
    const double turns = (position.longitude - ring->longitude(0)) / 360;
    const std::int64_t nearest = std::llround(turns * static_cast<double>(ring->circle));
    const auto pixel = static_cast<int>((nearest % ring->circle + ring->circle) % ring->circle);
    if (pixel < ring->size)
      points_.push_back({ring, pixel, static_cast<std::int16_t>(x), static_cast<std::int16_t>(y)});
  }

  int unit_;
  int map_width_;
  int map_height_;
  RingFinder finder_;
  Image image_;
  std::vector<Point> points_;
};

}  // namespace

Image draw_map(const MapReader& maps, std::int64_t map, const PictureStyle& style) {
  const Painter painter(maps.config().design.grid, style);
  const std::vector<double> shown = painter.read(maps, map);
  Extent extent;
  extent.include(shown);
  return painter.paint(shown, style.range.value_or(extent.scale()));
}

void write_animation(const std::string& path, const MapReader& maps, Range series,
                     const PictureStyle& style) {
  const Config& config = maps.config();
  const Painter painter(config.design.grid, style);
  Extent extent;
  for (std::int64_t map = series.begin; !style.range && map < series.end; ++map)
    extent.include(painter.read(maps, map));

  GifFile gif(path);
  for (std::int64_t map = series.begin; map < series.end; ++map) {
    Image frame = painter.paint(painter.read(maps, map), style.range.value_or(extent.scale()));
    if (config.time) painter.label(frame, config.ensemble()[map].step);
    gif.add(frame);
  }
  gif.close();
}

}  // namespace ringwalk
