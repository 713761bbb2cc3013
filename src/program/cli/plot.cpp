#include <cmath>

#include "program/cli/convert.hpp"
#include "program/picture/draw_map.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/table/bytes.hpp"

namespace ringwalk::cli {
namespace {

PictureStyle style_of(const PlotArguments& arguments) {
  PictureStyle style{
      {Projection::Kind::mollweide, {arguments.centre.first, arguments.centre.second}},
      arguments.width,
      arguments.range};
  if (arguments.projection == "orthographic")
    style.projection.kind = Projection::Kind::orthographic;
  if (arguments.projection == "plate-carree")
    style.projection.kind = Projection::Kind::plate_carree;
  if (!(std::abs(arguments.centre.first) <= 90 && std::abs(arguments.centre.second) <= 360)) {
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
                 [&](const std::string& path, const MapReader& maps, Range chosen) {
                   context.note_format(arguments.files.output, animated ? "GIF" : "PNG");
                   if (animated) {
                     write_animation(path, maps, chosen, style);
                   } else {
                     draw_map(maps, chosen.begin, style).write_png(path);
                   }
                 });
}

}  // namespace ringwalk::cli
