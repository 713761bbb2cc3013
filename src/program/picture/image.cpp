#include "program/picture/image.hpp"

#include <png.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

// Each glyph is a pen's path on a grid 7 wide and 10 high, a point to two digits; a space lifts it.
// So few glyphs are not worth a font file that must be found at run time.
std::string_view strokes(char glyph) {
  switch (glyph) {
    case '0': return "20405163665849291806031120";
    case '1': return "124049";
    case '2': return "021120405162540969";
    case '3': return "01204051534424 44556668492908";
    case '4': return "49400666";
    case '5': return "6010042343646658492908";
    case '6': return "5140201103071829495867665544241506";
    case '7': return "006029";
    case '8': return "24131120405153442405071829495867654424";
    case '9': return "1829495866625140201102031425455463";
    case '-': return "1555";
    case '+': return "0565 3238";
    case '.': return "3939";
    case 'e': return "06666543230507182959";
    case 'N': return "09006960";
    case 'S': return "614020010324456668492908";
    case 'E': return "60000969 0444";
    case 'W': return "0019335960";
    case degree_glyph: return "204051524323121120";
    default: return "";
  }
}

double advance_of(char glyph, double height) {
  return (glyph == '.' ? 4.5 : glyph == degree_glyph ? 6 : 8) * height / 9;
}

std::uint8_t to_srgb(double linear) {
  const double x = std::clamp(linear, 0.0, 1.0);
  return static_cast<std::uint8_t>(
      std::lround(255 * (x < 0.0031308 ? 12.92 * x : 1.055 * std::pow(x, 1 / 2.4) - 0.055)));
}

}  // namespace

Colour colour_scale(double position) {
  // A helix in Björn Ottosson's Oklab space: lightness and hue advance at a constant rate.
  const double t = std::clamp(position, 0.0, 1.0);
  const double lightness = std::lerp(0.27, 0.95, t);
  const double hue = std::lerp(320.0, 95.0, t) * std::numbers::pi / 180;
  const double a = 0.1 * std::cos(hue);
  const double b = 0.1 * std::sin(hue);
  const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
  const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
  const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
  return {to_srgb(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
          to_srgb(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
          to_srgb(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

double text_width(std::string_view text, double height) {
  double width = 0;
  for (const char glyph : text) width += advance_of(glyph, height);
  return width;
}

Image::Image(int width, int height)
    : width_(width), height_(height), pixels_(static_cast<std::size_t>(width) * height, white) {}

void Image::draw_line(ImagePoint from, ImagePoint to, double thickness, Colour ink) {
  const auto span = [&](int axis, int size) {
    const auto [low, high] = std::minmax(from[axis], to[axis]);
    return std::pair(std::max(static_cast<int>(low - thickness - 1), 0),
                     std::min(static_cast<int>(high + thickness + 2), size));
  };
  const auto [left, right] = span(0, width_);
  const auto [top, bottom] = span(1, height_);
  const double dx = to[0] - from[0];
  const double dy = to[1] - from[1];
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) {
      const double px = x + 0.5 - from[0];
      const double py = y + 0.5 - from[1];
      const double along = std::clamp((px * dx + py * dy) / (dx * dx + dy * dy + 1e-9), 0.0, 1.0);
      const double distance = std::hypot(px - along * dx, py - along * dy);
      const double covered = std::clamp(thickness / 2 + 0.5 - distance, 0.0, 1.0);
      Colour& pixel = at(x, y);
      for (std::size_t i = 0; i < pixel.size(); ++i)
        pixel[i] = static_cast<std::uint8_t>(std::lround(pixel[i] + covered * (ink[i] - pixel[i])));
    }
  }
}

void Image::draw_text(std::string_view text, double x, double y, double height) {
  const double unit = height / 9;
  x -= text_width(text, height) / 2;
  for (const char glyph : text) {
    const double centre = x + advance_of(glyph, height) / 2;
    std::string_view path = strokes(glyph);
    const auto point = [&](std::size_t i) {
      return std::array{centre + (path[i] - '3') * 0.85 * unit, y + (path[i + 1] - '0') * unit};
    };
    while (path.size() >= 4) {
      if (path[2] != ' ') draw_line(point(0), point(2), (glyph == '.' ? 1.6 : 1) * unit);
      path.remove_prefix(path[2] == ' ' ? 3 : 2);
    }
    x += advance_of(glyph, height);
  }
}

void Image::write_png(const std::string& path) const {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = width_;
  png.height = height_;
  png.format = PNG_FORMAT_RGB;
  if (png_image_write_to_file(&png, path.c_str(), 0, pixels_.data(), 0, nullptr) == 0) {
    throw RunError(static_cast<const char*>(png.message));
  }
}

}  // namespace ringwalk
