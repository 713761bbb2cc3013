// The two commands that turn one map into another kind of file: plot and export.
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "cli/commands.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/io/fits.hpp"
#include "ringwalk/io/posix_file.hpp"
#include "ringwalk/picture/draw_map.hpp"

namespace ringwalk::cli {
namespace {

// Rank 0 calls write(path, maps, sample), and the result gets its final name once it is whole.
Status convert(const Context& context, const Conversion& files, auto&& write) {
  context.world.on_root([&] {
    const MapReader maps(files.input);
    const std::int64_t sample = maps.choose_sample(files.sample);
    if (std::filesystem::exists(files.output)) {
      if (!std::filesystem::is_regular_file(files.output) ||
          std::filesystem::equivalent(files.input, files.output)) {
        throw InputError(files.output +
                         ": is the input, a folder or a device; name another output");
      }
      if (!files.overwrite)
        throw InputError(files.output + ": exists already; pass --overwrite to replace it");
    }
    check_folder(files.output);

    const std::string draft = fmt::format("{}.{}.new", files.output, getpid());
    try {
      write(draft, maps, sample);
      PosixFile(draft, O_WRONLY).sync();
      publish(draft, files.output, files.overwrite);
    } catch (const RunError& error) {
      unlink(draft.c_str());
      throw RunError(fmt::format("{}: cannot write it: {}", files.output, error.what()));
    }
  });
  context.say("wrote " + files.output);
  return Status::done;
}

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
  return convert(context, arguments.files,
                 [&](const std::string& path, const MapReader& maps, std::int64_t sample) {
                   draw_map(maps, sample, style).write_png(path);
                 });
}

Status run(const Context& context, const ExportArguments& arguments) {
  return convert(
      context, arguments.files,
      [&](const std::string& path, const MapReader& maps, std::int64_t sample) {
        if (maps.config().design.grid.kind() != Grid::Kind::healpix) {
          throw InputError(
              arguments.files.input +
              ": only HEALPix maps are exported; any netCDF reader opens this file as it is");
        }
        write_fits(path, maps, sample);
      });
}

}  // namespace ringwalk::cli
