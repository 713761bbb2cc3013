// An RGB image, and the little drawing that a map needs.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk {

using Colour = std::array<std::uint8_t, 3>;
inline constexpr Colour black{0, 0, 0};
inline constexpr Colour white{255, 255, 255};

/// A place on an image, in pixels from its top left corner.
using ImagePoint = std::array<double, 2>;

/// Stands for ° in a text.
inline constexpr char degree_glyph = '*';
double text_width(std::string_view text, double height);

/// From dark violet at 0 through teal to pale yellow at 1, in equal perceived steps.
Colour colour_scale(double position);

class Image {
 public:
  /// A white image.
  Image(int width, int height);

  Colour& at(int x, int y) { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }
  [[nodiscard]] Colour at(int x, int y) const {
    return pixels_[static_cast<std::size_t>(y) * width_ + x];
  }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

  /// A line with round ends and smooth edges, and so a disc if the two ends are the same.
  void draw_line(ImagePoint from, ImagePoint to, double thickness, Colour ink = black);
  /// A number such as "-1.5e-3" or an angle such as 50°N, centred on x with its top at y.
  void draw_text(std::string_view text, double x, double y, double height);

  void write_png(const std::string& path) const;

 private:
  int width_;
  int height_;
  std::vector<Colour> pixels_;
};

}  // namespace ringwalk
