#include "program/picture/draw_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

#include "program/picture/gif_file.hpp"
#include "program/picture/graticule.hpp"
#include "program/picture/markers.hpp"
#include "program/picture/pixel_finder.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

constexpr Colour no_data{225, 225, 225};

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
    image.draw_text(fmt::format("{:.{}g}", tick + 0.0, digits), x, top + 1.55 * unit, 0.65 * unit);
  }
}

// Its black rim sets a pale colour off from the background, unless it would hide the colour.
void draw_marker(Image& image, ImagePoint at, double radius, Colour colour) {
  const double rim = radius < 3 ? 0 : std::max(radius / 8, 0.7);
  if (rim > 0) image.draw_line(at, at, 2 * radius);
  image.draw_line(at, at, 2 * (radius - rim), colour);
}

MapFrame frame_for(const Grid& grid, const Mesh& mesh, const PictureStyle& style) {
  std::optional<Projection> close;
  if (style.fit_to_mesh) close = mesh.size() > 0 ? close_view(mesh) : close_view(grid);
  const Projection projection = close.value_or(style.projection);
  const int margin = std::max(style.width / 50, 10);
  const int width = style.width - 2 * margin;
  return {projection, margin, width, static_cast<int>(width / projection.aspect())};
}

// Knows which pixel of the grid each point of the picture shows.
class Painter {
 public:
  // What a map has at each point, and a wind at each arrow.
  struct Shown {
    std::vector<double> values;
    std::vector<std::array<double, 2>> winds;
  };

  Painter(const MapReader& maps, const PictureStyle& style)
      : Painter(maps, style, maps.config().design.grid().mesh() ? maps.mesh() : Mesh()) {}

  [[nodiscard]] Shown read(std::int64_t map) const {
    Shown shown{values_of(map), {}};
    if (!wind_) return shown;
    const std::vector<double> northward = values_of(map + 1);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (has_arrow(points_[i])) shown.winds.push_back({shown.values[i], northward[i]});
      shown.values[i] = std::hypot(shown.values[i], northward[i]);
    }
    return shown;
  }

  [[nodiscard]] Image paint(const Shown& shown, std::pair<double, double> scale) const {
    constexpr int shades = 1024;
    std::vector<Colour> colours;
    for (int i = 0; i <= shades; ++i) colours.push_back(colour_scale(1.0 * i / shades));
    Image image = image_;
    const auto colour_of = [&](std::size_t i) {
      const double position = (shown.values[i] - scale.first) / (scale.second - scale.first);
      return colours[std::lround(shades * std::clamp(position, 0.0, 1.0))];
    };
    for (std::size_t i = 0; !marker_radius_ && i < points_.size(); ++i)
      image.at(points_[i].x, points_[i].y) = colour_of(i);
    if (graticule_) graticule_->draw_lines(image);
    for (auto wind = shown.winds.begin(); const Point& point : points_) {
      if (has_arrow(point)) draw_arrow(image, point, *wind++, scale.second);
    }
    for (std::size_t i = 0; marker_radius_ && i < points_.size(); ++i)
      draw_marker(image, points_[i].centre(), *marker_radius_, colour_of(i));
    if (graticule_) graticule_->draw_labels(image);
    draw_colour_bar(image, image.width(), frame_.height + 2 * unit_, unit_, scale);
    return image;
  }

  // In the margin above the map.
  void label(Image& image, std::int64_t step) const {
    image.draw_text(std::to_string(step), image.width() / 2.0, 0.15 * unit_, 0.65 * unit_);
  }

 private:
  struct Point {
    std::int64_t pixel;
    std::int16_t x;
    std::int16_t y;

    [[nodiscard]] ImagePoint centre() const { return {x + 0.5, y + 0.5}; }
  };

  Painter(const MapReader& maps, const PictureStyle& style, const Mesh& mesh)
      : maps_(maps),
        wind_(style.arrows &&
              maps.config().design.field().spectrum.components().kind == Components::Kind::winds),
        frame_(frame_for(maps.config().design.grid(), mesh, style)),
        unit_(frame_.margin),
        marker_radius_(marker_radius(mesh, 1.0 * frame_.width * frame_.height, 0.45 * unit_)),
        image_(style.width, frame_.height + 5 * unit_) {
    const double row_height = 180.0 * frame_.projection.half[1] / frame_.height;
    PixelFinder find;
    if (!marker_radius_) {
      find = mesh.size() > 0 ? point_finder(mesh, row_height)
                             : ring_finder(maps.config().design.grid(), row_height);
    }
    for (int y = unit_; y < unit_ + frame_.height; ++y) {
      for (int x = unit_; x < unit_ + frame_.width; ++x) {
        const auto position = frame_.position({x + 0.5, y + 0.5});
        if (!position) continue;
        image_.at(x, y) = no_data;
        if (const auto pixel = find ? find(*position) : std::nullopt) add_point(*pixel, x, y);
      }
    }
    std::ranges::sort(points_, {}, &Point::pixel);

    std::vector<ImagePoint> markers;
    for (std::int64_t i = 0; marker_radius_ && i < mesh.size(); ++i) {
      if (mesh.masked(i)) continue;
      if (const auto spot = frame_.spot({mesh.latitudes[i], mesh.longitudes[i]})) {
        add_point(i, (*spot)[0], (*spot)[1]);
        markers.push_back(*spot);
      }
    }
    const bool close = frame_.projection.half != style.projection.half;
    if (marker_radius_ || close) graticule_.emplace(frame_, markers, marker_radius_.value_or(0));
  }

  void add_point(std::int64_t pixel, double x, double y) {
    points_.push_back({pixel, static_cast<std::int16_t>(x), static_cast<std::int16_t>(y)});
  }

  // Only a short run of the map is in memory at a time.
  [[nodiscard]] std::vector<double> values_of(std::int64_t map) const {
    std::vector<double> shown;
    shown.reserve(points_.size());
    Range run;
    std::vector<double> values;
    for (const Point& point : points_) {
      if (point.pixel >= run.end) {
        run = {point.pixel, std::min(point.pixel + (1 << 15), points_.back().pixel + 1)};
        values = maps_.read(map, run);
      }
      if (!std::isfinite(shown.emplace_back(values[point.pixel - run.begin])))
        throw InputError("the map holds values that are not finite: the file is damaged");
    }
    return shown;
  }

  [[nodiscard]] bool has_arrow(const Point& point) const {
    return wind_ &&
           (marker_radius_ || (point.x % unit_ == unit_ / 2 && point.y % unit_ == unit_ / 2));
  }

  // It points where the wind would carry its middle on the picture. A marker's starts at its rim.
  void draw_arrow(Image& image, const Point& point, std::array<double, 2> wind,
                  double fastest) const {
    const auto [x, y] = point.centre();
    const auto here = frame_.position({x, y});
    const std::array steps{frame_.position({x + 0.1, y}), frame_.position({x, y + 0.1})};
    if (!here || !steps[0] || !steps[1]) return;
    const LocalAxes axes(here->latitude, here->longitude);
    const Direction right = axes.seen(direction_of(steps[0]->latitude, steps[0]->longitude));
    const Direction down = axes.seen(direction_of(steps[1]->latitude, steps[1]->longitude));
    const auto [u, v] = wind;
    const std::complex<double> heading(u * down[0] + v * down[1], -u * right[0] - v * right[1]);
    if (!std::isnormal(std::abs(heading))) return;
    const double longest = marker_radius_ ? 4 * *marker_radius_ : 0.9 * unit_;
    const double length = longest * std::min(1.5 * std::hypot(u, v) / fastest, 1.0);
    const std::complex<double> ahead = heading / std::abs(heading);
    const std::complex<double> arrow = ahead * length;
    const std::complex<double> tip =
        std::complex(x, y) + ahead * (marker_radius_ ? *marker_radius_ + length : length / 2);
    for (const std::complex<double> stroke : {std::complex(1.0), {0.3, 0.18}, {0.3, -0.18}}) {
      const std::complex<double> end = tip - stroke * arrow;
      image.draw_line({tip.real(), tip.imag()}, {end.real(), end.imag()}, unit_ / 20.0);
    }
  }

  const MapReader& maps_;
  bool wind_;
  MapFrame frame_;
  int unit_;
  std::optional<double> marker_radius_;
  std::optional<Graticule> graticule_;
  Image image_;
  std::vector<Point> points_;
};

}  // namespace

Image draw_map(const MapReader& maps, std::int64_t map, const PictureStyle& style) {
  const Painter painter(maps, style);
  const Painter::Shown shown = painter.read(map);
  Extent extent;
  extent.include(shown.values);
  return painter.paint(shown, style.range.value_or(extent.scale()));
}

void write_animation(const std::string& path, const MapReader& maps, Progression series,
                     const PictureStyle& style) {
  const Config& config = maps.config();
  const Painter painter(maps, style);
  Extent extent;
  for (std::int64_t i = 0; !style.range && i < series.count; ++i)
    extent.include(painter.read(series[i]).values);

  GifFile gif(path);
  for (std::int64_t i = 0; i < series.count; ++i) {
    Image frame = painter.paint(painter.read(series[i]), style.range.value_or(extent.scale()));
    if (config.time) painter.label(frame, config.ensemble()[series[i]].step);
    gif.add(frame);
  }
  gif.close();
}

}  // namespace ringwalk
