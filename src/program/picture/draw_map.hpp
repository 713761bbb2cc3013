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
      range;                 ///< of the colours; by default, that of the values shown
  bool fit_to_mesh = false;  ///< whether a regional grid gets a close view in place of `projection`
  bool arrows = false;       ///< whether the map of a wind's u stands for the whole wind
};

/// Each point shows the nearest pixel, but stations are markers. They and a close view get lines of
/// latitude and longitude. A wind is drawn as arrows, on the colours of its speed.
Image draw_map(const MapReader& maps, std::int64_t map, const PictureStyle& style);

/// Writes a GIF with a frame for each map of a series, all on one colour scale. One frame is in
/// memory at a time.
void write_animation(const std::string& path, const MapReader& maps, Progression series,
                     const PictureStyle& style);

}  // namespace ringwalk
