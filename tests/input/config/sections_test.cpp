#include <doctest/doctest.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/config.hpp"
#include "ringwalk/model/spectrum/term.hpp"
#include "ringwalk/plan/float32.hpp"

namespace ringwalk::test {
namespace {

constexpr const char* small_run = "spectrum: {matern: {nu: 1, kappa: 3}}\ngrid: {nlat: 4}\n";

Config with_settings(const std::vector<std::string>& assignments, const TableFolder& tables = {}) {
  return parse_config(small_run, "run.yaml", assignments, tables);
}

Spectrum spectrum_from(const std::string& yaml) {
  return with_settings({"spectrum=" + yaml}).design.field().spectrum;
}

std::string complaint(auto&& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

bool has_words(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

std::ptrdiff_t notices_with(const Config& config, const std::string& words) {
  return std::ranges::count_if(config.notices,
                               [&](const std::string& notice) { return has_words(notice, words); });
}

doctest::Approx closely(double value) { return doctest::Approx(value).epsilon(1e-13).scale(0); }

// A folder with one table in it.
struct TableOnDisk {
  explicit TableOnDisk(const std::string& text) {
    std::filesystem::create_directory(folder);
    std::ofstream(folder + "/cl.txt") << text;
  }
  ~TableOnDisk() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }
  std::string folder =
      std::filesystem::temp_directory_path() / fmt::format("ringwalk-table-{}", getpid());
};

}  // namespace

TEST_SUITE_BEGIN("config");

TEST_CASE("a config of release 1.0 resolves to the text that its files hold") {
  CHECK(with_settings({"spectrum={sum: [{matern: {nu: 1, range_km: 500}, variance: 2}]}",
                       "parallel={threads: 2}"})
            .yaml() == R"(spectrum:
  sum: [{matern: {nu: 1, range_km: 500, radius_km: 6371}, variance: 2}]
grid:
  type: equiangular
  nlat: 4
  nlon: 8
  poles: false
modes:
  m_max: 4
  tail: true
field:
  distribution: gaussian
  mean: 0
samples:
  count: 1
  first: 0
  seed: 0
output:
  path: maps.h5
  precision: float64
)");
}

TEST_CASE("the shapes and modifiers of a config have their units and order") {
  using std::numbers::pi;
  CHECK(spectrum_from("{gaussian: {length_km: 637.1}}").power(10) == closely(std::exp(-0.55)));
  CHECK(spectrum_from("{gaussian: {length_km: 1, radius_km: 10, slope: 1}}").power(10) ==
        closely(std::exp(-0.55) / 10.5));
  CHECK(spectrum_from("{gaussian: {length_deg: 18}}").power(1) ==
        closely(std::exp(-pi * pi / 100)));
  CHECK(spectrum_from("{power_law: {slope: 2, offset: 1}, lmax: 9, scale: 8}").power(3) == 0.5);
  CHECK(spectrum_from("{sum: [{power_law: {slope: 2}}, {polynomial: [1, 1]}], lmax: 9}").power(1) ==
        closely(1 + 1.0 / 3));
  CHECK(spectrum_from("{table: {values: [0, 0, 3], quantity: D_l}}").power(2) == closely(pi));
  CHECK(spectrum_from("{table: {values: [1, 3], quantity: degree variance}}").power(1) ==
        closely(4 * pi));
  CHECK(
      spectrum_from("{table: {values: [1, 1]}, window: {values: [1, 0.5]}, beam_fwhm_arcmin: 1080}")
          .power(1) == closely(0.25 * std::exp(-2 * pi * pi / 100 / std::log(256.0))));
  CHECK(spectrum_from("{table: {values: [-1, 1, 1, -1]}, variance: 2, scale: 9, lmin: 1, lmax: 2}")
            .power(2) == closely(pi));
  // A part has its variance before the sum drops any of it.
  CHECK(spectrum_from("{sum: [{table: {values: [1, 1]}, variance: 1}], lmin: 1}").variance() ==
        closely(0.75));
}

TEST_CASE("every section resolves to a config that resolves to itself") {
  const std::string spectrum =
      "spectrum={sum: [{gaussian: {length_km: 900}, timescale_hours: 2}, {matern: {nu: 1, kappa: "
      "3}}, {table: {values: [0, 1d-7, 1.0e+22]}, window: {values: [1, -0.5]}}], lmin: 1, "
      "timescale_hours: 6}";
  const Config config =
      with_settings({spectrum, "grid={nlat: 4, lon_count: 3, first_longitude: -180}",
                     "field={distribution: logistic, clip: [0.5, .inf]}",
                     "time={step_hours: 0.5, count: 24, first: 1e15, start: 2026-01-31}",
                     "samples.count=2", "parallel={ranks_per_map: 2, threads: 3}"});
  CHECK(config.design.field().spectrum.terms()[0].timescale_hours == 2.0);
  CHECK(config.design.field().spectrum.terms()[1].timescale_hours == 6.0);
  CHECK(config.design.grid().pixels() == 12);
  CHECK(config.design.grid().rings()[0].longitude(1) == -135);
  CHECK(config.design.field().marginals[0].mean == 1);
  CHECK(config.design.field().marginals[0].clip == std::array<double, 2>{0.5, INFINITY});
  CHECK(config.design.field().step_hours == 0.5);
  CHECK(config.ensemble()[25] == Frame{1, 1'000'000'000'000'001});
  CHECK(config.sharing.ranks_per_map == 2);
  CHECK(config.sharing.threads == 3);
  CHECK(has_words(config.yaml(), "table: {values: [0, 1.0e-07, 1.0e+22]}"));
  CHECK(parse_config(config.yaml(), "").yaml() == config.yaml());

  for (const std::string rings :
       {"type: gauss_legendre, nlat: 3", "type: rings, latitudes: [9, 0, -40]"}) {
    const Config reduced = with_settings({"grid={" + rings + ", nlon: [5, 1e1, 7]}"});
    CHECK(reduced.design.grid().rings()[2].offset == 15);
    CHECK(parse_config(reduced.yaml(), "").yaml() == reduced.yaml());
  }
}

TEST_CASE("time.start takes the spellings of ISO 8601, and only real dates") {
  const auto start = [](const std::string& date) {
    const Config config = with_settings(
        {"spectrum.timescale_hours=1", "time={step_hours: 1, start: '" + date + "'}"});
    return config.time.value_or(TimeAxis{}).start;
  };
  for (const char* date :
       {"2024-02-29T06", "2024-02-29T06:00", "2024-02-29 06:00:00", "2024-02-29t06:00:00.000Z",
        "20240229T060000Z", "2024022906", "2024-02-29 06:00 UTC", "2024-02-29T11:30+05:30",
        "2024-02-28T22:00:00-0800"}) {
    CHECK(start(date) == "2024-02-29T06:00:00");
  }
  CHECK(start("0001-01-01") == "0001-01-01T00:00:00");
  for (const char* date :
       {"2026-02-29", "2026-13-01", "01/02/2026", "2026-1-1", "2026", "0000-01-01",
        "2026-01-01T24:00", "2026-01-01T00:60", "2026-01-01T00:00:00.5", "2026-01-01T",
        "2026-01-01T00:00 CET", "9999-12-31T23:00-02"}) {
    INFO(date);
    CHECK(has_words(complaint([&] { start(date); }), "is no date"));
  }
}

TEST_CASE("bad settings of the spectrum, grid, time, field and sharing name their cause") {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"spectrum={power_law: {slope: 3}}"}, "add lmax"},
      {{"spectrum={power_law: {slope: 3}, lmin: 0, lmax: 9}"}, "starts at l = 1"},
      {{"spectrum={gaussian: {length_km: 0.01}}"}, "beyond l = 65535"},
      {{"spectrum={gaussian: {length_deg: 1, radius_km: 5}}"}, "does not go with"},
      {{"spectrum={table: {values: [1, -2]}}"}, "-2 at l = 1"},
      {{"spectrum={table: {values: [1, nan]}}"}, "finite"},
      {{"spectrum={table: {values: [1,5, 2]}}"}, "decimal comma"},
      {{"spectrum={table: {values: []}}"}, "no values"},
      {{"spectrum={table: {values: [1, 2], quantity: Dl}}"}, "Dl is 0 at l = 0"},
      {{"spectrum={table: {values: [1], column: TT}}"}, "only with a path"},
      {{"spectrum={table: {path: cl.txt, quantity: Cl}}"}, "names a file"},
      {{"spectrum.window={path: pixwin.fits}"}, "names a file"},
      {{"spectrum={sum: [{polynomial: [1, 1]}, {table: {values: [1]}}]}"}, "order 1"},
      {{"spectrum.lmin=65"}, "set lmax"},
      {{"spectrum.lmax=65536"}, "limit is 65535"},
      {{"spectrum.lmax=3", "spectrum.lmin=4"}, "above lmax"},
      {{"spectrum.beam_fwhm_arcmin=-5"}, "is -5"},
      {{"spectrum.timescale_hours=-1"}, "independent steps"},
      {{"grid.nlon=[4, 8, 8, 4]"}, "gauss_legendre or rings"},
      {{"grid={type: gauss_legendre, nlat: 4, nlon: [4, 8]}"}, "2 lengths for 4 rings"},
      {{"grid={type: gauss_legendre, nlat: 2, nlon: [4, 4], lon_count: 2}"}, "one length"},
      {{"grid={type: healpix, nside: 2, first_longitude: 3}"}, "does not go with"},
      {{"grid.lon_count=9"}, "1 to 8"},
      {{"time={count: 3}"}, "step_hours is missing"},
      {{"time={step_hours: 0}"}, "positive"},
      {{"time={step_hours: 1, count: 0}"}, "at least 1"},
      {{"time={step_hours: 1, first: 2e15}"}, "limit"},
      {{"spectrum.timescale_hours=1", "samples.count=2", "time={step_hours: 1, count: 1e9}"},
       "more than 1000000000 maps"},
      {{"field.clip=1"}, "[-1, 1]"},
      {{"field.clip=[1, -1]"}, "lower"},
      {{"parallel.threads=0"}, "at least 1"},
      {{"parallel.ranks_per_map=0"}, "at least 1"}};
  for (const auto& row : cases) {
    const std::string message = complaint([&] { with_settings(row.first); });
    INFO(message, " lacks ", row.second);
    CHECK((has_words(message, row.second) && message.starts_with("--set ")));
  }
}

TEST_CASE("a table's values take the place of its path, within the degrees that apply") {
  const TableOnDisk table("# l TT\n1 -1\n2 0.1\n3 0.30000000000000004\n4 -5\n");
  const std::string part = "{table: {path: cl.txt, column: TT, quantity: Cl}}";
  const Config config =
      with_settings({"spectrum={sum: [" + part + "], lmin: 2, lmax: 3}"}, table.folder);
  CHECK(has_words(config.yaml(), "[{table: {values: [0, 0, 0.1, 0.30000000000000004]}}]"));
  CHECK(has_words(complaint([&] {
                    with_settings({"spectrum=" + part, "spectrum.lmin=2"}, table.folder);
                  }),
                  "cl.txt:5"));

  const Config stored = parse_config(config.yaml(), "stored");
  CHECK(!config.first_difference(stored));
  const Config changed =
      parse_config(config.yaml(), "run.yaml", {"spectrum.sum.0.table.values.3=0.3"});
  CHECK(has_words(complaint([&] { changed.check_resumes(stored, "maps.h5.partial"); }),
                  "spectrum.sum.0.table has changed"));
}

TEST_CASE("the longest tables and windows come back from a resolved config bit for bit") {
  std::string values = "{values: [4.9e-324";
  for (int l = 1; l <= 65535; ++l) values += fmt::format(", {}", std::sqrt(l) * 1e-9);
  values += "]}";
  std::string text = "x-a: &a " + values + "\ngrid: {nlat: 4}\nspectrum:\n  window: *a\n  sum:\n";
  for (int part = 0; part < 8; ++part) text += "  - {table: *a, window: *a}\n";
  const Config config = parse_config(text, "run.yaml");
  const Config again = parse_config(config.yaml(), "stored");
  CHECK(!again.first_difference(config));
  CHECK(again.design.field().spectrum.lmax() == 65535);
  CHECK(again.design.field().spectrum.variance() == config.design.field().spectrum.variance());
}

TEST_CASE("what only looks like a list of values stays as it is, and lines keep their numbers") {
  const std::string text = "spectrum:\n  table:\n    values: [1,\n      2]\ngrid: {nlat: 4}\n";
  const Config config = parse_config(text + "output: {path: 'values: [3, 4]'} # values: [5]", "");
  CHECK(config.path == "values: [3, 4]");
  CHECK(config.design.field().spectrum.power(1) == 2);
  CHECK(parse_config(config.yaml(), "").path == config.path);
  CHECK(complaint([&] { parse_config(text + "x: 1", "run.yaml"); }).starts_with("run.yaml:6:"));
}

TEST_CASE("a tree without places is read, and refused without one") {
  using config::Node;
  const auto read = [](const std::vector<double>& cl) {
    const Node values{Node::Kind::list, "", "values", "", {}, cl};
    const Node spectrum{
        Node::Kind::map, "", "spectrum", "", {{Node::Kind::map, "", "table", "", {values}}}};
    const Node grid{Node::Kind::map, "", "grid", "", {{Node::Kind::scalar, "", "nlat", "4", {}}}};
    return read_config({Node::Kind::map, "", "", "", {spectrum, grid}});
  };
  CHECK(read({0, 2}).design.field().spectrum.power(1) == 2);
  CHECK(complaint([&] { read({0, NAN}); }).starts_with("spectrum.table.values is nan at l = 1"));
}

TEST_CASE("a config is told what it probably did not mean") {
  const auto count = [](const std::string& spectrum, const std::string& words) {
    return notices_with(with_settings({"spectrum=" + spectrum}), words);
  };
  CHECK(count("{matern: {nu: 0.5, kappa: 0.01}, variance: 1}", "is in l = 0") == 1);
  CHECK(count("{matern: {nu: 0.5, kappa: 0.01}, variance: 1, lmin: 1}", "is in l = 0") == 0);
  CHECK(count("{matern: {nu: 1, kappa: 1}, variance: 1}", "is in l = 0") == 0);
  CHECK(count("{sum: [{polynomial: [1, 0, 1], timescale_hours: 1}], timescale_hours: 2}",
              "ignored") == 1);
  CHECK(count("{table: {values: [1, 1]}, lmax: 3}", "table ends at l = 1") == 1);
  CHECK(count("{table: {values: [1, 1, 1]}, window: {values: [1, 1]}}", "window ends at l = 1") ==
        1);
  CHECK(count("{table: {values: [1, 1]}, window: {values: [1, 1, 1]}}", "ends at") == 0);
}

TEST_CASE("float32 gets a notice from 1% of the difference between neighbours") {
  // Next to a mean of 2^n, rounding is 2^(n − 23)/√12.
  const double spacing = std::numbers::pi / 64;
  const Spectrum shape = Spectrum::matern(1, 10).with_variance(1);
  const double difference = std::sqrt(2 - 2 * shape.covariance({&spacing, 1})[0]);
  for (const auto distribution : {Distribution::gaussian, Distribution::lognormal}) {
    const double rounding =
        (distribution == Distribution::gaussian ? 1024 : 1) * 0x1p-23 / std::sqrt(12.0);
    for (const double share : {0.0097, 0.0103}) {
      Options options;
      options.distribution = distribution;
      options.mean = 1024.001;
      const Design design(shape.scaled(std::pow(rounding / share / difference, 2)),
                          Grid::equiangular(64, 128), options);
      CHECK(float32_notice(design).has_value() == (share > 0.01));
    }
  }
}

TEST_CASE("the notice for float32 goes by the closest rings of a list") {
  const auto has_notice = [](double gap) {
    Options options;
    options.mean = 280;
    const Grid grid = Grid::from_latitudes(std::vector<double>{-40, 10, 10 + gap, 60}, 16);
    return float32_notice(Design(Spectrum::matern(2, 3).with_variance(1), grid, options))
        .has_value();
  };
  CHECK(has_notice(0.001));
  CHECK_FALSE(has_notice(1));
}

TEST_CASE("only a new run is refused for what float32 leaves, or for a FITS name") {
  const auto in_float32 = [](const std::string& setting) {
    return with_settings({"grid={type: healpix, nside: 64}", "output.precision=float32", setting});
  };
  const auto refusal_of_new = [](const Config& config) {
    return complaint([&] { config.check_new_output(); });
  };
  const Config blurred = in_float32("spectrum.matern={nu: 1, kappa: 0.001}");
  CHECK(notices_with(blurred, "spectrum.lmin") == 1);
  CHECK(refusal_of_new(blurred) == "accepted");
  CHECK(has_words(refusal_of_new(in_float32("spectrum.matern={nu: 2, kappa: 0.001}")),
                  "spectrum.lmin"));
  CHECK(has_words(refusal_of_new(in_float32("field.mean=1e8")), "field.mean"));
  for (const char* setting : {"field.mean=280", "spectrum={matern: {nu: 2, kappa: 0.001}, lmin: 1}",
                              "spectrum={table: {values: [1]}}", "spectrum={polynomial: [1, 1]}",
                              "field.distribution=logistic", "output.path=fits.h5"}) {
    INFO(setting);
    CHECK(notices_with(in_float32(setting), "float32") == 0);
    CHECK(refusal_of_new(in_float32(setting)) == "accepted");
  }
  for (const std::string name : {"sky.fits", "sky.FIT", "a/sky.fits.gz", "sky.fits.fz"})
    CHECK(has_words(refusal_of_new(with_settings({"output.path=" + name})), "ringwalk export"));
}

TEST_SUITE_END();
}  // namespace ringwalk::test
