#include "ringwalk/input/config/config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <limits>

#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/config/text.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/plan/float32.hpp"

namespace ringwalk {
namespace {

using config::Node;
using config::Section;

Section samples_of(Section& root) {
  return root.section("samples", {"count", "first", "seed", "noise_version", "antithetic"});
}

// Earlier releases do not know the key, and can read a config of version 1 without it.
void store_noise_version(const Design& design, Section& root) {
  samples_of(root).whole("noise_version", design.noise_version());
  if (design.noise_version() == 1 && !design.grid().mesh())
    root.at("samples").remove({"noise_version"});
}

// An infinite bound leaves that side open.
double read_bound(Node& bound) {
  for (const std::string_view word : {".inf", "+.inf", "-.inf", "inf", "+inf", "-inf"}) {
    if (table::lower_case(bound.text) != word) continue;
    const bool lower = word.starts_with('-');
    bound.text = lower ? "-.inf" : ".inf";
    return (lower ? -1 : 1) * std::numeric_limits<double>::infinity();
  }
  return read_real(bound, "an item of field.clip");
}

std::array<double, 2> read_clip(Node& list) {
  if (list.kind != Node::Kind::list || list.children.size() != 2)
    list.refuse(
        "field.clip needs the lowest and the highest value, as in [-1, 1] or [0, .inf]; for a "
        "layer without a clip, give [-.inf, .inf]");
  return {read_bound(list.children[0]), read_bound(list.children[1])};
}

// Each of these keys takes one value for all layers, or a list with one for each.
void read_marginals(Section& field, Options& options) {
  const auto is_list = [](const Node& node) { return node.kind == Node::Kind::list; };
  const Section::Keys distributions{"gaussian", "lognormal", "logistic"};
  if (field.has("distribution") && is_list(field.at("distribution"))) {
    Node& list = field.at("distribution");
    if (list.children.empty()) list.refuse("field.distribution is empty; give one for each layer");
    for (Node& item : list.children) {
      options.layer_distributions.push_back(static_cast<Distribution>(
          read_choice(item, "an item of field.distribution", distributions)));
    }
  } else {
    options.distribution = static_cast<Distribution>(field.choice("distribution", distributions));
  }
  if (field.has("mean") && is_list(field.at("mean"))) {
    options.layer_means = read_numbers(field.at("mean"), "field.mean");
  } else if (field.has("mean")) {
    options.mean = field.real("mean");
  }
  if (field.has("clip") && std::ranges::any_of(field.at("clip").children, is_list)) {
    for (Node& item : field.at("clip").children) options.layer_clips.push_back(read_clip(item));
  } else if (field.has("clip")) {
    options.clip = read_clip(field.at("clip"));
  }
}

Design read_design(Section& root, config::Reading& reading, const std::optional<TimeAxis>& time) {
  const Spectrum spectrum = read_spectrum(root.at("spectrum"), reading);
  const Grid grid = read_grid(root.at("grid"), reading);

  Options options;
  if (time) options.step_hours = time->step_hours;
  if (root.has("layers")) options.layers = read_layers(root.at("layers"));
  const Section::Keys field_keys{"distribution", "mean", "clip", "spectrum_of"};
  Section field = root.section("field", field_keys);
  read_marginals(field, options);
  options.spectrum_of_field =
      field.has("spectrum_of") && field.choice("spectrum_of", {"gaussian", "field"}) == 1;
  const Section::Keys mode_keys{"m_max", "tail", "exact_centre"};
  Section modes = root.section("modes", mode_keys);
  if (modes.has("m_max")) options.m_max = modes.whole("m_max");
  options.tail = modes.flag("tail", true);
  if (modes.has("exact_centre")) options.exact_centre = modes.flag("exact_centre", false);
  if (Section samples = samples_of(root); samples.has("noise_version"))
    options.noise_version = static_cast<int>(samples.whole("noise_version"));

  if (Section samples = samples_of(root); samples.has("antithetic"))
    options.antithetic = samples.flag("antithetic", false);
  if (!options.antithetic)
    root.at("samples").remove({"antithetic"});  // as earlier releases store it

  Design design(spectrum, grid, options);
  root.section("modes", mode_keys).whole("m_max", design.m_max());
  if (design.plans().front().exact_centre)
    root.section("modes", mode_keys).flag("exact_centre", true);
  if (options.layer_means.empty() && options.layer_distributions.empty())
    root.section("field", field_keys)
        .real("mean", fmt::format("{}", design.field().marginals[0].mean));
  store_noise_version(design, root);
  store_point_defaults(design.grid(), root.at("grid"));

  return design;
}

void read_samples(Section samples, Config& config) {
  const std::int64_t count = samples.whole("count", 1, limits::sample_count);
  if (count == 0) samples.at("count").refuse("samples.count is 0; ask for at least 1");
  const std::int64_t first = samples.whole("first", 0, limits::first_sample);
  config.samples = {first, first + count};
  if (config.design.field().antithetic && (first % 2 != 0 || count % 2 != 0)) {
    config.notices.emplace_back(
        "samples.antithetic pairs sample 2k with 2k + 1, so the ensemble's mean is 0 only if "
        "samples.first and samples.count are even");
  }
  config.seed_given = samples.has("seed");
  config.seed = read_whole(samples.at("seed", "0"), "samples.seed",
                           std::numeric_limits<std::uint64_t>::max());

  const std::int64_t maps = config.ensemble().size();
  const std::string key = config.time ? "time.count" : "samples.count";
  const std::string counted = config.time ? "samples.count times time.count" : key;
  const std::string remedy =
      config.time ? "split it with samples.first or time.first" : "split it with samples.first";
  if (maps > limits::run_maps) {
    throw InputError(key, fmt::format("{} makes more than {} maps, the limit for one run; {}",
                                      counted, limits::run_maps, remedy));
  }
  if (static_cast<double>(maps) * static_cast<double>(config.design.grid().pixels()) >
      limits::run_pixels) {
    throw InputError(key, fmt::format("{} makes more than {:g} pixels, the limit for one run; {}",
                                      counted, limits::run_pixels, remedy));
  }
}

void read_output(Section output, Config& config) {
  config.path = config::expand_home(read_text(output.at("path", "maps.h5"), "output.path"));
  config.precision = static_cast<Precision>(output.choice("precision", {"float64", "float32"}));
  if (config.precision == Precision::float64) return;
  check_float32_range(config.design.field());
  if (const auto notice = float32_notice(config.design)) config.notices.push_back(*notice);
}

Sharing read_sharing(Section parallel) {
  const auto count = [&](std::string_view key, int most) {
    const auto value = static_cast<int>(parallel.whole(key, 1, most));
    if (value == 0) parallel.at(key).refuse(parallel.name_of(key) + " is 0; ask for at least 1");
    return value;
  };
  Sharing sharing;
  if (parallel.has("ranks_per_map")) sharing.ranks_per_map = count("ranks_per_map", limits::ranks);
  sharing.threads = count("threads", limits::threads);
  return sharing;
}

Config read_sections(Node& tree, const TableFolder& tables) {
  // Top-level keys such as "x-base" or ".base" are a home for anchors.
  std::erase_if(tree.children,
                [](const Node& n) { return n.key.starts_with("x-") || n.key.starts_with('.'); });
  Section root(
      tree, "",
      {"spectrum", "grid", "modes", "field", "time", "layers", "samples", "output", "parallel"});
  const bool m_max_given = nearest(tree, "modes.m_max").kind == Node::Kind::scalar;
  std::optional<TimeAxis> time;
  if (root.has("time")) time = read_time(root.at("time"));

  config::Reading reading{tables, time.has_value()};
  Config config{read_design(root, reading, time), 0, {}, {}, {}, false, {}, time};
  config.m_max_given = m_max_given;
  config.readings = reading.readings;
  config.notices = reading.notices;
  std::ranges::copy(config.design.notices(), std::back_inserter(config.notices));
  read_samples(samples_of(root), config);
  read_output(root.section("output", {"path", "precision"}), config);
  config.sharing = read_sharing(root.section("parallel", {"ranks_per_map", "threads"}));
  // It changes no map, so the files of two runs should not differ by it.
  tree.remove({"parallel"});
  config.resolved = std::move(tree);
  return config;
}

bool has_fits_suffix(std::string_view path) {
  std::string suffix = table::suffix_of(path);
  if (suffix == ".gz" || suffix == ".fz" || suffix == ".bz2" || suffix == ".z")
    suffix = table::suffix_of(path.substr(0, path.size() - suffix.size()));
  return suffix == ".fits" || suffix == ".fit" || suffix == ".fts";
}

// A file's name may be any bytes, but the stored config must be readable again.
std::string storable_path(std::string path) {
  if (!config::is_utf8(path) || path.find("\u00A0") != std::string::npos)
    std::ranges::replace_if(
        path, [](unsigned char c) { return c > '~'; }, '_');
  return path;
}

}  // namespace

std::string config::expand_home(const std::string& path) {
  const char* home = std::getenv("HOME");
  return path.starts_with("~/") && home != nullptr ? home + path.substr(1) : path;
}

void Config::set_seed(std::uint64_t other) {
  seed = other;
  resolved.find("samples")->find("seed")->text = std::to_string(seed);
}

void Config::set_m_max(std::int64_t m_max) {
  resolved.find("modes")->find("m_max")->text = std::to_string(m_max);
  design = read_config(resolved).design;
}

void Config::set_path(const std::string& output) {
  path = output;
  resolved.find("output")->find("path")->text = storable_path(output);
}

std::string Config::stored_yaml() const {
  if (resolved.find("grid")->find("path") == nullptr) return yaml();
  Node stored = resolved;
  Node& grid = *stored.find("grid");
  Node& own_path = *grid.find("path");  // which may be a list of tiles
  own_path = {Node::Kind::scalar,
              own_path.place,
              "path",
              storable_path(std::filesystem::absolute(path).lexically_normal()),
              {}};
  grid.remove({"lat_name", "lon_name", "units"});
  return emit_yaml(stored);
}

std::optional<std::string> Config::first_difference(const Config& other) const {
  Node moved = other.resolved;
  *moved.find("output")->find("path") = nearest(resolved, "output.path");
  if (!design.grid().mesh() || !other.design.grid().mesh())
    return config::first_difference(resolved, moved);
  Node own = resolved;
  // A run that release 1.2 began lacks this key, and still resumes.
  if (moved.find("modes")->find("exact_centre") == nullptr)
    own.find("modes")->remove({"exact_centre"});
  for (Node* tree : {&own, &moved})
    tree->find("grid")->remove(
        {"path", "lat_name", "lon_name", "units", "latitudes", "longitudes"});
  return config::first_difference(own, moved);
}

void Config::check_resumes(const Config& earlier, const std::string& file) const {
  const auto key = first_difference(earlier);
  if (!key) return;
  const std::string& stored = nearest(earlier.resolved, *key).text;
  const std::string change =
      key->ends_with(".values")
          ? fmt::format(
                "{} has changed since the run that made it, in its values or in the "
                "degrees that lmin and lmax keep",
                key->substr(0, key->rfind('.')))
          : fmt::format("{} differs from the run that made it{}", *key,
                        stored.empty() ? "" : ", which had " + stored);
  nearest(resolved, *key)
      .refuse(fmt::format("cannot resume {}: {}; restore it, or remove that file to start again",
                          file, change));
}

void Config::check_new_output() const {
  // `path` has its links followed; the resolved config has the name as it was given.
  const std::string& name = nearest(resolved, "output.path").text;
  if (has_fits_suffix(name)) {
    throw InputError(fmt::format(
        "{}: the maps are written as HDF5, not FITS; name the output maps.h5, say, and then run "
        "'ringwalk export maps.h5 -o {}'",
        name, name));
  }
  if (precision == Precision::float32) located(resolved, "", [&] { check_float32(design); });
}

Config read_config(Node tree, const TableFolder& tables) {
  return located(tree, "", [&] { return read_sections(tree, tables); });
}

Config parse_config(const std::string& bytes, const std::string& name,
                    const std::vector<std::string>& assignments, const TableFolder& tables,
                    std::shared_ptr<const Mesh> mesh) {
  Node tree = config::parse_yaml(config::decode(bytes, name), name);
  if (tree.kind == Node::Kind::null) {
    tree.place = name + ":1";
    if (assignments.empty())
      tree.refuse("the config is empty; it needs at least a spectrum and a grid");
  }
  for (const std::string& assignment : assignments) assign(tree, assignment);
  if (Node* grid = tree.find("grid")) grid->mesh = std::move(mesh);
  return read_config(std::move(tree), tables);
}

}  // namespace ringwalk
