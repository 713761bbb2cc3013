#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>

#include "program/io/fits.hpp"
#include "program/io/map_format.hpp"
#include "program/io/map_writer.hpp"
#include "program/io/output_claim.hpp"
#include "program/picture/draw_map.hpp"
#include "ringwalk/engine/engine.hpp"
#include "ringwalk/error.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

namespace fs = std::filesystem;

struct Scratch {
  Scratch() { fs::create_directories(folder); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { fs::remove_all(folder); }

  [[nodiscard]] Config config_on(const std::string& grid) const {
    Config config = parse_config(
        "{spectrum: {matern: {nu: 1, kappa: 3}}, samples: {count: 5, first: 7, seed: 1}, grid: " +
            grid + "}",
        "");
    config.set_path(folder / "maps.h5");
    return config;
  }

  fs::path folder = fs::temp_directory_path() / ("ringwalk-test-" + std::to_string(getpid()));
};

// Resumes the run, and goes on until the file holds `count` samples.
void write_up_to(Config& config, std::int64_t count) {
  const Communicator self(MPI_COMM_SELF);
  OutputClaim claim(config, false, true);
  MapWriter writer(config, self, &claim.file(), claim.finished(), {1, 1});
  make_engine(config.design, self, {config.seed, {{0, 2}}})
      ->run(config.ensemble(), {claim.finished(), count}, writer, Delivery::once);
  writer.record();
  writer.close();
  if (count == config.samples.size()) claim.publish();
}

}  // namespace

TEST_SUITE_BEGIN("io");

TEST_CASE("a file written in two runs holds the generator's maps, and has the predicted size") {
  for (const char* grid :
       {"{nlat: 7, nlon: 9}", "{type: healpix, nside: 3}", "{type: octahedral, n: 3}"}) {
    const Scratch scratch;
    Config config = scratch.config_on(grid);
    write_up_to(config, 2);
    CHECK_FALSE(fs::exists(config.path));
    CHECK(MapReader(partial_path(config.path)).finished() == 2);
    CHECK_THROWS_AS(OutputClaim(config, false, false), InputError);
    write_up_to(config, 5);

    const MapReader reader(config.path);
    Options options;
    options.seed = 1;
    const auto maps =
        make_maps(config.design.field().spectrum, config.design.grid(), options, 7, 5);
    for (std::int64_t i = 0; i < 5; ++i) {
      std::vector<double> stored;
      for (const Ring& ring : config.design.grid().rings())
        std::ranges::copy(reader.read(i, ring), std::back_inserter(stored));
      CHECK(stored == maps[i]);
    }
    CHECK(static_cast<double>(fs::file_size(config.path)) ==
          doctest::Approx(map_file_bytes(config)).epsilon(0.01));
    CHECK(std::distance(fs::directory_iterator(scratch.folder), {}) == 1);
  }
}

TEST_CASE("a path has one writer at a time") {
  const Scratch scratch;
  const PathLock first(scratch.folder / "maps.h5");
  CHECK_THROWS_AS(PathLock(scratch.folder / "maps.h5"), RunError);
}

TEST_CASE("a picture shows the pixel under each point, and a truncated file is refused") {
  const Scratch scratch;
  Config config = scratch.config_on("{type: healpix, nside: 2}");
  write_up_to(config, 5);
  {
    const MapReader reader(config.path);
    const Ring& ring = config.design.grid().rings()[2];
    const double value = reader.read(1, ring)[5];
    const Projection view{Projection::Kind::orthographic, {ring.latitude, ring.longitude(5)}};
    Image image = draw_map(reader, 1, {view, 200, std::pair(value - 1e-6, value + 3e-6)});
    CHECK(image.at(100, 100) == colour_scale(0.25));
    image.write_png(scratch.folder / "map.png");
    write_fits(scratch.folder / "map.fits", reader, {1, 2}, PixelOrder::nested);
    CHECK(fs::file_size(scratch.folder / "map.fits") == 3 * 2880);
  }
  fs::resize_file(config.path, fs::file_size(config.path) - 8);
  CHECK_THROWS_AS(MapReader(config.path), InputError);
  CHECK_THROWS_AS(MapReader(scratch.folder / "map.png"), InputError);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
