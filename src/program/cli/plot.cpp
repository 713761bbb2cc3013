#include <cmath>

#include "program/cli/convert.hpp"
#include "program/picture/draw_map.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::cli {
namespace {

PictureStyle style_of(const PlotArguments& arguments) {
  const auto [latitude, longitude] = arguments.centre.value_or(std::pair(0.0, 0.0));
  PictureStyle style{
      {Projection::Kind::mollweide, {latitude, longitude}}, arguments.width, arguments.range};
  style.fit_to_mesh = !arguments.projection && !arguments.centre;
  style.arrows = !arguments.files.maps.component;
  if (arguments.projection == "orthographic")
    style.projection.kind = Projection::Kind::orthographic;
  if (arguments.projection == "plate-carree")
    style.projection.kind = Projection::Kind::plate_carree;
  if (!(std::abs(latitude) <= 90 && std::abs(longitude) <= 360)) {
    throw InputError("--centre takes a latitude from -90 to 90 and a longitude from -360 to 360");
  }
  if (style.range) {
    if (const double span = style.range->second - style.range->first;
        !std::isnormal(span) || span < 0) {
      throw InputError("--range takes two finite numbers, the lower one first");
    }
  }
  return style;
}

}  // namespace

Status run(const Context& context, const PlotArguments& arguments) {
  const PictureStyle style = style_of(arguments);
  const bool animated = table::suffix_of(arguments.files.output) == ".gif";
  return convert(context, arguments.files,
                 [&](const std::string& path, const MapReader& maps, Progression chosen) {
                   context.note_format(arguments.files.output, animated ? "GIF" : "PNG");
                   if (animated) {
                     write_animation(path, maps, chosen, style);
                   } else {
                     draw_map(maps, chosen.first, style).write_png(path);
                   }
                 });
}

}  // namespace ringwalk::cli
