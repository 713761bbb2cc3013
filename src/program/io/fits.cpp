#include "program/io/fits.hpp"

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <unordered_map>

#include "program/io/map_format.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/table/fits_file.hpp"
#include "ringwalk/model/grid/nested.hpp"

namespace ringwalk {
namespace {

// Calls write(first pixel, values) for each tile: a square of pixels that are consecutive in NESTED
// order. A tile is whole once the rings have crossed it, so only two rows of tiles are in memory.
void for_each_tile(const MapReader& maps, std::int64_t map, auto&& write) {
  struct Tile {
    std::vector<double> values;
    std::int64_t filled = 0;
  };
  const Grid& grid = maps.config().design.grid();
  const std::int64_t size = std::min<std::int64_t>(grid.pixels() / 12, 64 * 64);
  std::unordered_map<std::int64_t, Tile> tiles;
  std::vector<std::int64_t> indices(grid.longest_ring());
  for (std::int64_t ring = 0; ring < std::ssize(grid.rings()); ++ring) {
    const std::vector<double> values = maps.read(map, grid.rings()[ring]);
    nested_indices(grid, ring, indices);
    for (std::size_t i = 0; i < values.size();) {
      const std::int64_t first = indices[i] / size * size;
      Tile& tile = tiles[first];
      tile.values.resize(size);
      for (; i < values.size() && indices[i] >= first && indices[i] < first + size; ++i) {
        tile.values[indices[i] - first] = values[i];
        ++tile.filled;
      }
      if (tile.filled < size) continue;
      write(first, std::move(tile.values));
      tiles.erase(first);
    }
  }
}

// Of each component; those of a polarised sky are HEALPix's own.
std::vector<std::string> column_names(const Design& design) {
  switch (design.field().spectrum.components().kind) {
    case Components::Kind::polarised: return {"TEMPERATURE", "Q_POLARISATION", "U_POLARISATION"};
    case Components::Kind::winds: return {"EASTWARD_WIND", "NORTHWARD_WIND"};
    default: return {"FIELD"};
  }
}

}  // namespace

void write_fits(const std::string& path, const MapReader& maps, Range chosen, PixelOrder order) {
  const bool nested = order == PixelOrder::nested;
  const Config& config = maps.config();
  const Grid& grid = config.design.grid();

  const auto lock = table::lock_cfitsio();
  // CFITSIO skips every call once the status is set, so one check at the end serves.
  int status = 0;
  fitsfile* opened = nullptr;
  fits_create_diskfile(&opened, path.c_str(), &status);
  const auto close = [&status](fitsfile* f) { fits_close_file(f, &status); };
  std::unique_ptr<fitsfile, decltype(close)> file(opened, close);

  std::vector<std::string> names = column_names(config.design);
  std::string format = config.precision == Precision::float64 ? "1D" : "1E";
  const Frame frame = config.ensemble()[chosen.begin];
  std::vector<char*> columns(chosen.size());
  for (std::int64_t i = 0; i < chosen.size(); ++i) columns[i] = names[frame.component + i].data();
  std::vector formats(columns.size(), format.data());
  fits_create_tbl(opened, BINARY_TBL, grid.pixels(), static_cast<int>(columns.size()),
                  columns.data(), formats.data(), nullptr, "xtension", &status);
  fits_write_key_str(opened, "PIXTYPE", "HEALPIX", "HEALPix pixelisation", &status);
  fits_write_key_str(opened, "ORDERING", nested ? "NESTED" : "RING", "pixel order", &status);
  fits_write_key_lng(opened, "NSIDE", grid.longest_ring() / 4, "resolution", &status);
  fits_write_key_lng(opened, "FIRSTPIX", 0, "first pixel", &status);
  fits_write_key_lng(opened, "LASTPIX", grid.pixels() - 1, "last pixel", &status);
  fits_write_key_str(opened, "INDXSCHM", "IMPLICIT", "pixels are numbered by their place", &status);
  fits_write_key_str(opened, "OBJECT", "FULLSKY", "sky coverage", &status);
  fits_write_key_str(opened, "CREATOR", "ringwalk " RINGWALK_VERSION, "", &status);
  fits_write_key_str(opened, "SEED", std::to_string(config.seed).c_str(), "seed of the run",
                     &status);
  fits_write_key_lng(opened, "SAMPLE", frame.sample, "sample number", &status);
  if (config.time) fits_write_key_lng(opened, "STEP", frame.step, "step in time", &status);
  if (config.design.field().layers)
    fits_write_key_lng(opened, "LAYER", frame.layer, "from 0", &status);
  if (config.design.field().spectrum.components().kind == Components::Kind::polarised) {
    fits_write_key_log(opened, "POLAR", chosen.size() > 1 ? 1 : 0, "has T, Q and U", &status);
    fits_write_key_str(opened, "POLCCONV", polarisation_convention(config.design), "sign of U",
                       &status);
  }

  const auto write = [&](std::int64_t map, std::int64_t first, std::vector<double> values) {
    if (status != 0) return;
    fits_write_col(opened, TDOUBLE, static_cast<int>(map - chosen.begin + 1), first + 1, 1,
                   std::ssize(values), values.data(), &status);
  };
  for (std::int64_t map = chosen.begin; map < chosen.end; ++map) {
    if (nested) {
      for_each_tile(maps, map, std::bind_front(write, map));
    } else {
      for (const Ring& ring : grid.rings()) write(map, ring.offset, maps.read(map, ring));
    }
  }
  file.reset();
  if (status != 0) {
    std::array<char, FLEN_STATUS> reason{};
    fits_get_errstatus(status, reason.data());
    throw RunError(reason.data());
  }
}

}  // namespace ringwalk
