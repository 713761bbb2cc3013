// A picture of one map with its colour bar, or of a series.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "program/io/map_reader.hpp"
#include "program/picture/image.hpp"
#include "program/picture/projection.hpp"

namespace ringwalk {

struct PictureStyle {
  Projection projection;
  int width = 1200;  ///< of the whole picture
  std::optional<std::pair<double, double>>
      range;  ///< of the colours; by default, that of the values shown
};

/// Each point shows the nearest pixel of the nearest ring. One ring is in memory at a time.
Image draw_map(const MapReader& maps, std::int64_t map, const PictureStyle& style);

/// Writes a GIF with a frame for each map of a series, all on one colour scale. One frame is in
/// memory at a time.
void write_animation(const std::string& path, const MapReader& maps, Range series,
                     const PictureStyle& style);

}  // namespace ringwalk
