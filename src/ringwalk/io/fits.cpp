#include "ringwalk/io/fits.hpp"

#include <fitsio.h>

#include <array>
#include <memory>

#include "ringwalk/error.hpp"

namespace ringwalk {

void write_fits(const std::string& path, const MapReader& maps, std::int64_t sample) {
  const Config& config = maps.config();
  const Grid& grid = config.design.grid;

  // CFITSIO skips every call once the status is set, so one check at the end serves.
  int status = 0;
  fitsfile* opened = nullptr;
  fits_create_diskfile(&opened, path.c_str(), &status);
  const auto close = [&status](fitsfile* f) { fits_close_file(f, &status); };
  std::unique_ptr<fitsfile, decltype(close)> file(opened, close);

  std::string column = "FIELD";
  std::string format = config.precision == Precision::float64 ? "1D" : "1E";
  std::array columns{column.data()};
  std::array formats{format.data()};
  fits_create_tbl(opened, BINARY_TBL, 0, 1, columns.data(), formats.data(), nullptr, "xtension",
                  &status);
  fits_write_key_str(opened, "PIXTYPE", "HEALPIX", "HEALPix pixelisation", &status);
  fits_write_key_str(opened, "ORDERING", "RING", "pixel order", &status);
  fits_write_key_lng(opened, "NSIDE", grid.longest_ring() / 4, "resolution", &status);
  fits_write_key_lng(opened, "FIRSTPIX", 0, "first pixel", &status);
  fits_write_key_lng(opened, "LASTPIX", grid.pixels() - 1, "last pixel", &status);
  fits_write_key_str(opened, "INDXSCHM", "IMPLICIT", "pixels are numbered by their place", &status);
  fits_write_key_str(opened, "OBJECT", "FULLSKY", "sky coverage", &status);
  fits_write_key_str(opened, "CREATOR", "ringwalk " RINGWALK_VERSION, "", &status);
  fits_write_key_str(opened, "SEED", std::to_string(config.design.seed).c_str(), "seed of the run",
                     &status);
  fits_write_key_lng(opened, "SAMPLE", sample, "sample number", &status);

  for (const Ring& ring : grid.rings()) {
    std::vector<double> values = maps.read(sample, ring);
    if (status == 0)
      fits_write_col(opened, TDOUBLE, 1, ring.offset + 1, 1, ring.size, values.data(), &status);
  }
  file.reset();
  if (status != 0) {
    std::array<char, FLEN_STATUS> reason{};
    fits_get_errstatus(status, reason.data());
    throw RunError(reason.data());
  }
}

}  // namespace ringwalk
