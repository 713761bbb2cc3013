#include "program/picture/graticule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>

namespace ringwalk {
namespace {

constexpr int line_pieces = 360;

// A range of latitudes or of longitudes, in degrees.
struct DegreeSpan {
  double low = 1e3;
  double high = -1e3;

  void include(double degrees) {
    low = std::min(low, degrees);
    high = std::max(high, degrees);
  }
  [[nodiscard]] double at(int piece) const {
    return std::lerp(low, high, 1.0 * piece / line_pieces);
  }

  // At most nine, a round step apart.
  [[nodiscard]] std::vector<double> round_values() const {
    const double least = (high - low) / 8.01;
    const double decade = std::pow(10, std::floor(std::log10(least)));
    const auto steps = decade < 10 ? std::array{2 * decade, 5 * decade, 10 * decade}
                                   : std::array{15.0, 30.0, 45.0};
    const double step = *std::lower_bound(steps.begin(), steps.end() - 1, least);
    std::vector<double> values;
    for (int i = 0; i < 9 && (std::ceil(low / step) + i) * step <= high; ++i)
      values.push_back((std::ceil(low / step) + i) * step);
    return values;
  }
};

// The latitudes and the longitudes that are in view. The latter run on across the date line.
std::pair<DegreeSpan, DegreeSpan> spans_in_view(const MapFrame& frame) {
  constexpr int probes = 200;
  DegreeSpan latitudes;
  DegreeSpan longitudes;
  for (int i = 0; i <= probes; ++i) {
    for (int j = 0; j <= probes; ++j) {
      const auto at = frame.projection.position(2.0 * i / probes - 1, 2.0 * j / probes - 1);
      if (!at) continue;
      latitudes.include(at->latitude);
      longitudes.include(at->longitude);
    }
  }
  const double middle = frame.projection.centre.longitude;
  for (const double pole : {-90.0, 90.0}) {
    if (!frame.spot({pole, middle})) continue;
    latitudes.include(pole);
    longitudes = {middle - 180, middle + 180};
  }
  return {latitudes, longitudes};
}

// Such as 12.5°W. `compass` has the letters for a negative and a positive angle.
std::string compass_text(double degrees, std::string_view compass) {
  const double angle = std::remainder(degrees, 360);
  const std::string number = fmt::format("{:.9g}{}", std::abs(angle), degree_glyph);
  return angle == 0 || std::abs(angle) == 180 ? number : number + compass[angle > 0 ? 1 : 0];
}

}  // namespace

std::optional<Position> MapFrame::position(ImagePoint spot) const {
  return projection.position(2 * (spot[0] - margin) / width - 1,
                             1 - 2 * (spot[1] - margin) / height);
}

std::optional<ImagePoint> MapFrame::spot(Position position) const {
  const auto place = projection.place(position);
  if (!place) return std::nullopt;
  return ImagePoint{margin + width * (1 + (*place)[0]) / 2,
                    margin + height * (1 - (*place)[1]) / 2};
}

Graticule::Graticule(const MapFrame& frame, std::span<const ImagePoint> markers,
                     double marker_radius)
    : frame_(frame), text_height_(std::max(0.5 * frame.margin, 7.0)) {
  const auto [latitudes, longitudes] = spans_in_view(frame);
  for (const double latitude : latitudes.round_values()) {
    if (std::abs(latitude) == 90) continue;
    Line& line = lines_.emplace_back();
    for (int i = 0; i <= line_pieces; ++i) line.push_back(frame.spot({latitude, longitudes.at(i)}));
    Line leftmost_first = line;
    std::ranges::sort(leftmost_first);
    add_label(compass_text(latitude, "SN"), leftmost_first, markers, marker_radius);
  }
  for (const double longitude : longitudes.round_values()) {
    if (longitude - longitudes.low == 360) continue;
    Line& line = lines_.emplace_back();
    for (int i = 0; i <= line_pieces; ++i) line.push_back(frame.spot({latitudes.at(i), longitude}));
    // Meridians are labelled from the south, but not where they crowd together at its pole.
    Line candidates = line;
    if (latitudes.low == -90 && latitudes.high == 90) {
      std::rotate(candidates.begin(), candidates.begin() + line_pieces / 4, candidates.end());
    } else if (latitudes.low == -90) {
      std::ranges::reverse(candidates);
    }
    add_label(compass_text(longitude, "WE"), candidates, markers, marker_radius);
  }
}

void Graticule::add_label(const std::string& text, const Line& candidates,
                          std::span<const ImagePoint> markers, double marker_radius) {
  const double half_width = text_width(text, text_height_) / 2 + 0.4 * text_height_;
  const double half_height = 0.9 * text_height_;
  const auto has_room = [&](ImagePoint at, std::span<const ImagePoint> obstacles) {
    const auto touches = [&](ImagePoint other, double other_half_width, double other_half_height) {
      return std::abs(at[0] - other[0]) < half_width + other_half_width &&
             std::abs(at[1] - other[1]) < half_height + other_half_height;
    };
    const double x = at[0] - frame_.margin;
    const double y = at[1] - frame_.margin;
    return std::min(x, frame_.width - x) >= half_width &&
           std::min(y, frame_.height - y) >= half_height &&
           std::ranges::none_of(labels_,
                                [&](const Label& label) {
                                  return touches(label.centre, label.half_width, half_height);
                                }) &&
           std::ranges::none_of(obstacles, [&](ImagePoint marker) {
             return touches(marker, marker_radius, marker_radius);
           });
  };
  for (const std::span<const ImagePoint> obstacles : {markers, std::span<const ImagePoint>()}) {
    for (const std::optional<ImagePoint>& at : candidates) {
      if (!at || !has_room(*at, obstacles)) continue;
      labels_.push_back({text, *at, half_width});
      return;
    }
  }
}

void Graticule::draw_lines(Image& image) const {
  for (const Line& line : lines_) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const auto &from = line[i - 1], &to = line[i];
      if (from && to) image.draw_line(*from, *to, frame_.margin / 20.0, white);
    }
  }
}

void Graticule::draw_labels(Image& image) const {
  for (const auto& [text, centre, half_width] : labels_) {
    const auto [x, y] = centre;
    const double reach = half_width - 0.8 * text_height_;
    image.draw_line({x - reach, y}, {x + reach, y}, 1.6 * text_height_, white);
    image.draw_text(text, x, y - text_height_ / 2, text_height_);
  }
}

}  // namespace ringwalk
