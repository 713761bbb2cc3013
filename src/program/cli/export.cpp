#include <fmt/format.h>

#include "program/cli/convert.hpp"
#include "program/io/fits.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/model/grid/nested.hpp"

namespace ringwalk::cli {

Status run(const Context& context, const ExportArguments& arguments) {
  return convert(
      context, arguments.files,
      [&](const std::string& path, const MapReader& maps, Progression chosen) {
        const Grid& grid = maps.config().design.grid();
        if (grid.kind() != Grid::Kind::healpix) {
          throw InputError(
              arguments.files.input +
              ": only HEALPix maps are exported; any netCDF reader opens this file as it is");
        }
        if (arguments.nested && !has_nested_order(grid)) {
          throw InputError(fmt::format(
              "{}: has nside {}, and NESTED order needs a power of two; leave out --nested",
              arguments.files.input, grid.longest_ring() / 4));
        }
        context.note_format(arguments.files.output, "FITS");
        const std::int64_t count =
            arguments.files.maps.component ? 1 : maps.config().ensemble().components;
        write_fits(path, maps, {chosen.first, chosen.first + count},
                   arguments.nested ? PixelOrder::nested : PixelOrder::ring);
      });
}

}  // namespace ringwalk::cli
