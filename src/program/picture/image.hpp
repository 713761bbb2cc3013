// An RGB image, and the little drawing that a map's colour bar needs.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk {

using Colour = std::array<std::uint8_t, 3>;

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

  /// A black line between two points, with smooth edges.
  void draw_line(std::array<double, 2> from, std::array<double, 2> to, double thickness);
  /// A number such as "-1.5e-3", centred on x with its top at y.
  void draw_number(std::string_view text, double x, double y, double height);

  void write_png(const std::string& path) const;

 private:
  int width_;
  int height_;
  std::vector<Colour> pixels_;
};

}  // namespace ringwalk
