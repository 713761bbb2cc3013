#include "cli/convert.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/io/fits.hpp"

namespace ringwalk::cli {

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
