// Labelled lines of latitude and longitude.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "program/picture/image.hpp"
#include "program/picture/projection.hpp"

namespace ringwalk {

/// A projection in a rectangle of an image, whose margin is equally wide at the left and the top.
struct MapFrame {
  Projection projection;
  int margin;
  int width;
  int height;

  [[nodiscard]] std::optional<Position> position(ImagePoint spot) const;
  /// None if the position is outside the rectangle, or on the far side of the sphere.
  [[nodiscard]] std::optional<ImagePoint> spot(Position position) const;
};

class Graticule {
 public:
  /// The labels keep clear of the `markers`, where they can.
  Graticule(const MapFrame& frame, std::span<const ImagePoint> markers, double marker_radius);

  void draw_lines(Image& image) const;
  void draw_labels(Image& image) const;

 private:
  struct Label {
    std::string text;
    ImagePoint centre;
    double half_width;
  };
  using Line = std::vector<std::optional<ImagePoint>>;

  /// At the first of the candidates where there is room.
  void add_label(const std::string& text, const Line& candidates,
                 std::span<const ImagePoint> markers, double marker_radius);

  MapFrame frame_;
  double text_height_;
  std::vector<Line> lines_;
  std::vector<Label> labels_;
};

}  // namespace ringwalk
