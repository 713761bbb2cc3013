#include "ringwalk/input/config/config.hpp"

#include <doctest/doctest.h>

#include <random>

#include "ringwalk/error.hpp"

namespace ringwalk::test {
namespace {

constexpr std::string_view plain = R"(spectrum:
  polynomial: [1, 0, 0.0001]
grid:
  type: gauss_legendre
  nlat: 360
modes:
  tail: true
samples:
  count: 1000
  seed: 18446744073709551615
)";

std::string edited(std::string_view from, std::string_view to,
                   std::string text = std::string(plain)) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string resolved(std::string_view text, const std::vector<std::string>& assignments = {}) {
  return parse_config(std::string(text), "run.yaml", assignments).yaml();
}

std::string refusal(std::string_view text, const std::vector<std::string>& assignments = {}) {
  try {
    return "accepted as " + resolved(text, assignments);
  } catch (const InputError& error) {
    return error.what();
  }
}

void check_refused(const std::string& message, const std::string& place, const std::string& cause) {
  INFO(message);
  CHECK(message.starts_with(place));
  CHECK(message.find(cause) != std::string::npos);
}

std::string utf16(bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : plain) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace

TEST_SUITE_BEGIN("config");

TEST_CASE("a config resolves to every default, and that resolves to itself") {
  const Config config = parse_config(std::string(plain), "run.yaml");
  CHECK(config.design.grid().pixels() == 360 * 720);
  CHECK(config.design.m_max() == 360);
  CHECK(config.seed == 18446744073709551615ULL);
  CHECK(config.design.field().spectrum.power(10) == doctest::Approx(1 / 2.21));
  CHECK(config.samples.size() == 1000);
  CHECK(config.yaml().find("nlon: 720") != std::string::npos);
  CHECK(resolved(config.yaml()) == config.yaml());
}

TEST_CASE("configs as people save and type them mean the same") {
  const std::string text(plain);
  for (const std::string& variant :
       {"\xEF\xBB\xBF" + text,
        utf16(false),
        utf16(true),
        "# caf\xE9\n" + edited("360", "360 # r\xE9solution"),
        edited("\n", "\r\n"),
        edited("\n", "\r"),
        "---\n" + text + "...\n",
        text + "---\n",
        edited("\n", " \t\n"),
        edited("360", "\"360\""),
        edited("360", "0360"),
        edited("360", "360.0"),
        edited("360", "+3.6e2"),
        edited("1000", "1e3"),
        edited("1000", "1_000"),
        edited("0.0001", "1d-4"),
        edited("0.0001", "'1.0D-04'"),
        edited("[1, 0, 0.0001]", "[1,0,.0001]"),
        edited("[1, 0, 0.0001]", "[1,0,\n    0.0001]"),
        edited("true", "True"),
        edited("true", "yes"),
        edited("gauss_legendre", "Gauss-Legendre"),
        edited("18446744073709551615", "0xFFFFFFFFFFFFFFFF"),
        edited("nlat: 360", "nlon:\n  nlat: 360"),
        edited("modes:\n  tail: true", "modes:"),
        edited("tail: true", "m_max: *n", edited("360", "&n 360")),
        "x-base: &base {nlat: 360, type: healpix}\n" + edited("nlat: 360", "<<: *base")}) {
    INFO(variant);
    CHECK(refusal(variant) == "accepted as " + resolved(plain));
  }
}

TEST_CASE("ranges in kilometres and degrees give kappa") {
  const auto power = [](const std::string& matern) {
    return parse_config(edited("polynomial: [1, 0, 0.0001]", "matern: " + matern), "")
        .design.field()
        .spectrum.power(0);
  };
  CHECK(power("{nu: 2, range_km: 637.1}") / power("{nu: 2, kappa: 40}") == doctest::Approx(1));
  CHECK(power("{nu: 2, range_km: 10, radius_km: 100}") / power("{nu: 2, range_deg: 5.729578}") ==
        doctest::Approx(1));
}

TEST_CASE("what is wrong or ambiguous is refused with its line and cause") {
  struct Case {
    std::string from, to, line, cause;
  };
  for (const Case& c : std::vector<Case>{
           {"modes:", "  nlat: 4\nmodes:", "6", "duplicate key 'nlat'"},
           {"nlat", "nlta", "5", "did you mean 'nlat'"},
           {"samples", "Sample", "8", "did you mean 'samples'"},
           {"  nlat", "\tnlat", "5", "tab"},
           {"nlat: ", "nlat:\u00A0", "5", "no-break space"},
           {"0.0001", "0,0001", "2", "decimal comma"},
           {"[1, 0, 0.0001]", "[1,  0,0001]", "2", "decimal comma"},
           {"1000", "1,000", "9", "comma"},
           {"1000", "1.000", "9", "thousands"},
           {"polynomial: [1, 0, 0.0001]", "matern: {nu: 1,5, kappa: 3}", "2", "decimal comma"},
           {"1000", "2.5", "9", "whole number"},
           {"1000", "0", "9", "at least 1"},
           {"1000", "1e12", "9", "limit"},
           {"615", "616", "10", "limit"},
           {"0.0001", ".nan", "2", "finite"},
           {"0.0001", "NaN", "2", "finite"},
           {"0.0001", "1e-40", "2", "limit"},
           {"0, 0.0001", "-1, 0.0001", "2", "C_l < 0 at l = 1"},
           {"360", "-360", "5", "negative"},
           {"360", "1e9", "5", "choose a value from 1 to"},
           {"360", "[360]", "5", "single value"},
           {"nlat: 360", "nside: 8", "5", "does not go with"},
           {"  nlat: 360\n", "", "3", "grid.nlat is missing"},
           {"gauss_legendre", "healpx", "4", "did you mean 'healpix'"},
           {"grid:", "  matern: {nu: 1, kappa: 3}\ngrid:", "3", "both"},
           {"tail: true", "m_max: 10", "7", "half the longest ring"},
           {"true", "maybe", "7", "true or false"},
           {"modes:", "---\nmodes:", "7", "second YAML document"},
           {"modes:", "output: {path: caf\xE9.h5}\nmodes:", "6", "UTF-8"},
           {"grid:", "  variance: 1e90\noutput: {precision: float32}\ngrid:", "4", "float32"},
           {"[1, 0, 0.0001]", "[4, 1]\n  variance: 1", "3", "order 1"},
           {"[1, 0, 0.0001]", "&a [*a]", "2", "refers to itself"},
           {"0.0001]", "0.0001", "", "not valid YAML"}}) {
    check_refused(refusal(edited(c.from, c.to)), "run.yaml:" + c.line, c.cause);
  }
  check_refused(refusal("# nothing\n"), "run.yaml:1", "empty");
  check_refused(refusal(","), "run.yaml:1", "not valid YAML");
  check_refused(refusal("a: " + std::string(3000, '[')), "run.yaml", "");
  check_refused(refusal("a: " + std::string(20, '[') + std::string(20, ']')), "run.yaml:1",
                "nested");
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int i = 1; i < 12; ++i) {
    const std::string alias = "*a" + std::to_string(i - 1);
    bomb +=
        edited("N", std::to_string(i), edited("x", alias, "aN: &aN [x, x, x, x, x, x, x, x]\n"));
  }
  check_refused(refusal(bomb), "run.yaml", "limit");
}

TEST_CASE("--set changes, adds and removes keys") {
  CHECK(resolved(plain, {"grid.nlat=8", "field.mean=2"}) ==
        resolved(edited("360", "8") + "field: {mean: 2}"));
  CHECK(resolved(plain, {"spectrum.polynomial.0=5"}) == resolved(edited("[1,", "[5,")));
  CHECK(resolved(plain, {"spectrum.polynomial=", "spectrum.factors=[1, 2]"}) ==
        resolved(edited("polynomial: [1, 0, 0.0001]", "factors: [1, 2]")));
  check_refused(refusal(plain, {"grid.nlt=8"}), "--set grid.nlt=8", "did you mean");
  check_refused(refusal(plain, {"grid.nlat"}), "--set grid.nlat", "key.path=value");
}

TEST_CASE("the first difference that matters is named") {
  const Config base = parse_config(std::string(plain), "");
  const auto difference = [&](const std::string& assignment) {
    return base.first_difference(parse_config(std::string(plain), "", {assignment}))
        .value_or("none");
  };
  CHECK(difference("output.path=elsewhere.h5") == "none");
  CHECK(difference("grid.nlon=720") == "none");
  CHECK(difference("spectrum.polynomial.2=2e-4") == "spectrum.polynomial");
  CHECK(difference("spectrum.variance=1") == "spectrum.variance");
  CHECK(difference("samples.seed=1") == "samples.seed");
}

TEST_CASE("a garbled config is read, or refused with its name") {
  std::mt19937 random(4);
  constexpr std::string_view alphabet = "[]{}:,&*!|>'\"%@#-? \n\t0e.\xFF";
  for (int trial = 0; trial < 600; ++trial) {
    std::string text = edited("360", "6");
    for (int edit = 0; edit < 3; ++edit)
      text[random() % text.size()] = alphabet[random() % alphabet.size()];
    const std::string outcome = refusal(text);
    INFO(text, outcome);
    CHECK((outcome.starts_with("run.yaml:") || outcome.starts_with("accepted")));
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
