// The readers of several spectra at once: cross, polarised, and the latter's windows.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/table/array.hpp"
#include "ringwalk/input/table/cells.hpp"
#include "ringwalk/model/spectrum/pairs.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::config {
namespace {

using Spectra = std::vector<std::vector<double>>;

// In the order of Spectrum::polarised, which is that of the diagonals.
constexpr std::array<std::string_view, 6> sky_spectra{"TT", "EE", "BB", "TE", "EB", "TB"};

Node word_node(std::string key, std::string_view text) {
  return {Node::Kind::scalar, {}, std::move(key), std::string(text), {}};
}

Node list_node(const std::string& place, std::span<const double> numbers) {
  return {Node::Kind::list, place, {}, {}, {}, {numbers.begin(), numbers.end()}};
}

bool holds_lists(const Node& node) {
  return std::ranges::count(node.children, Node::Kind::list, &Node::kind) > 0;
}

// Puts the spectra in place of all the keys that told where to find them.
void store_spectra(Node& section, const Spectra& spectra) {
  Node values{Node::Kind::list, section.place, "values", {}, {}};
  Node lengths{Node::Kind::list, section.place, "lengths", {}, {}};
  for (const std::vector<double>& spectrum : spectra) {
    values.numbers.insert(values.numbers.end(), spectrum.begin(), spectrum.end());
    lengths.children.push_back(word_node({}, std::to_string(spectrum.size())));
  }
  section.children.clear();
  section.children.push_back(std::move(values));
  section.children.push_back(std::move(lengths));
}

// Undoes that: `values` becomes a list of lists.
void split_by_lengths(Section& section) {
  if (!section.has("lengths")) return;
  const std::string name = section.name_of("lengths");
  Node& values = section.at("values");
  const std::vector<double> all = values.numbers.empty()
                                      ? read_reals(values, section.name_of("values"))
                                      : std::exchange(values.numbers, {});
  values.children.clear();
  std::span rest(all);
  for (Node& item : section.at("lengths").children) {
    const std::size_t length = read_whole(item, "an item of " + name, rest.size());
    values.children.push_back(list_node(values.place, rest.first(length)));
    rest = rest.subspan(length);
  }
  if (!rest.empty()) section.at("lengths").refuse(name + " must add up to the number of values");
}

// Whether they come from a file.
bool read_origin(Section& section, const Section::Keys& of_file) {
  if (section.one_of({"path", "values"}) == "path") {
    if (section.has("lengths"))
      section.at("lengths").refuse(section.name_of("lengths") +
                                   " goes only with values; remove it");
    return true;
  }
  for (const std::string_view key : of_file) {
    if (section.has(key))
      section.at(key).refuse(section.name_of(key) + " goes only with a path; remove it");
  }
  split_by_lengths(section);
  return false;
}

auto from_path(Section& section, auto&& read) {
  try {
    return read();
  } catch (const InputError& error) {
    section.at("path").refuse(error.what());
  }
}

struct ListReader {
  std::vector<double> operator()(Node& list) const {
    if (list.kind == Node::Kind::null) return {};
    std::vector<double> values = listed_values(list, name, quantity, degrees);
    list.numbers = std::vector<double>();  // a matrix is large
    return values;
  }

  std::string name;
  Quantity quantity;
  Degrees degrees;
};

// The array's spectra up to lmax. Many pairs of a matrix may be 0, and then take no memory.
std::vector<std::span<const double>> spectra_in(const NumberArray& array, std::int64_t lmax) {
  std::vector<std::span<const double>> spectra;
  for (std::span rest(array.values); !rest.empty() || spectra.size() < array.lengths.size();) {
    const std::size_t i = spectra.size();
    const std::int64_t length = array.lengths.empty() ? array.shape.back() : array.lengths[i];
    const std::span<const double> spectrum = rest.first(std::min(length, lmax + 1));
    const bool between_layers = array.shape.size() == 3 && i % (array.shape[0] + 1) != 0;
    spectra.push_back(between_layers ? without_final_zeros(spectrum) : spectrum);
    rest = rest.subspan(length);
  }
  return spectra;
}

Node array_in_file(Section& cross, const Degrees& degrees, Reading& reading) {
  const TableRequest request = table_request(cross, degrees, reading);
  const NumberArray array =
      from_path(cross, [&] { return read_array(request.path, request.column); });
  const bool of_glass = !array.lengths.empty();
  const std::vector<std::int64_t> shape =
      of_glass ? std::vector{std::ssize(array.lengths), std::ranges::max(array.lengths)}
               : array.shape;
  if (of_glass) cross.at("order", "glass");
  const Node& path = cross.at("path");
  const bool matrix = shape.size() == 3 && shape[0] == shape[1];
  if ((!matrix && shape.size() != 2) || array.values.empty()) {
    path.refuse(
        fmt::format("{} has the shape ({}); give (layer, layer, l), or (pair, l) and an order",
                    array.name, fmt::join(shape, ", ")));
  }
  const std::int64_t lmax = std::min(shape.back() - 1, degrees.lmax.value_or(shape.back()));
  check_field_count("spectrum.cross",
                    matrix ? shape[0] : std::llround(std::sqrt(2 * shape[0]) - 0.5));
  reading.readings.push_back(fmt::format(
      "{}: {}{} = ({}), as {}, from l = 0 to {}", array.name, of_glass ? "a list of GLASS, " : "",
      matrix ? "(layer, layer, l)" : "(pair, l)", fmt::join(shape, ", "),
      cross.has("quantity") ? cross.at("quantity").text : "Cl", lmax));

  Node list = list_node(path.place, {});
  for (std::int64_t i = 0; const std::span<const double> spectrum : spectra_in(array, lmax)) {
    if (matrix && i++ % shape[0] == 0) list.children.push_back(list_node(path.place, {}));
    (matrix ? list.children.back() : list).children.push_back(list_node(path.place, spectrum));
  }
  return list;
}

// The upper triangle by rows. The margin admits a matrix that was computed in single precision.
Spectra pairs_of_matrix(Node& matrix, const ListReader& read) {
  const std::size_t n = matrix.children.size();
  Spectra all;
  for (Node& row : matrix.children) {
    if (row.children.size() != n)
      row.refuse(read.name + " needs the shape (layer, layer, l), or a flat list and an order");
    for (Node& list : row.children) all.push_back(read(list));
  }
  const auto at = [&](std::size_t i, std::size_t j, std::size_t l) {
    return l < all[i * n + j].size() ? all[i * n + j][l] : 0;
  };
  Spectra pairs;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j) {
      for (std::size_t l = 0; l < std::max(all[i * n + j].size(), all[j * n + i].size()); ++l) {
        const double scale = std::sqrt(std::abs(at(i, i, l))) * std::sqrt(std::abs(at(j, j, l)));
        if (std::abs(at(i, j, l) - at(j, i, l)) <= 1e-6 * scale) continue;
        matrix.refuse(
            fmt::format("{0} is {1:g} for layers {3} and {4} at l = {5}, but {2:g} for "
                        "{4} and {3}; fill both triangles alike",
                        read.name, at(i, j, l), at(j, i, l), i, j, l));
      }
      const std::span<const double> kept =
          i == j ? std::span<const double>(all[i * n + j]) : without_final_zeros(all[i * n + j]);
      pairs.emplace_back(kept.begin(), kept.end());
    }
  }
  return pairs;
}

std::size_t sky_place(const Node& node, const std::string& word, const std::string& name) {
  std::string key = word;
  for (char& c : key) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  for (std::size_t i = 0; i < sky_spectra.size(); ++i) {
    if (std::ranges::is_permutation(key, sky_spectra[i])) return i;
  }
  node.refuse(
      fmt::format("{} has '{:.40}'; the spectra are {}", name, word, fmt::join(sky_spectra, ", ")));
}

// healpy has a row for each spectrum, and CAMB a row for each l.
void name_rows(Node& array, const std::vector<std::string>& columns, const std::string& name) {
  const auto one_each = [&](const Node& row) {
    return std::max(row.numbers.size(), row.children.size()) == columns.size();
  };
  const bool by_degree = holds_lists(array) && std::ranges::all_of(array.children, one_each);
  if (!holds_lists(array) || columns.empty() ||
      by_degree == (array.children.size() == columns.size())) {
    array.refuse(name +
                 " needs named spectra, as in {TT: [...], EE: [...]}; or a 2-D array, and beside "
                 "it columns that name just one of its two axes, as in [TT, EE, BB, TE]");
  }
  if (by_degree) {
    std::vector<Node> spectra(columns.size(), list_node(array.place, {}));
    for (Node& row : array.children) {
      const std::vector<double> values = row.numbers.empty() ? read_reals(row, name) : row.numbers;
      for (std::size_t i = 0; i < columns.size(); ++i) spectra[i].numbers.push_back(values[i]);
    }
    array.children = std::move(spectra);
  }
  for (std::size_t i = 0; i < columns.size(); ++i) array.children[i].key = columns[i];
}

// Power at l = 0, where E and B have none, hints at a list that starts at l = 2. A flat spectrum is
// the same wherever it starts.
bool may_start_late(const Node& list) {
  const auto item = [&](std::size_t l) {
    if (l < list.numbers.size()) return list.numbers[l];
    return l < list.children.size() ? table::to_number(list.children[l].text).value_or(0) : 0;
  };
  return std::abs(item(0)) > 0 && item(0) != item(2);
}

Spectra sky_values(Section& sky, const std::vector<std::string>& columns, const Degrees& degrees,
                   Reading& reading) {
  const std::string name = sky.name_of("values");
  const Quantity quantity = read_quantity(sky).value_or(Quantity::cl);
  Node& values = sky.at("values");
  if (values.kind != Node::Kind::map) {
    name_rows(values, columns, name);
  } else if (!columns.empty()) {
    sky.at("columns").refuse(name + " names its spectra itself; remove columns");
  }
  Spectra spectra(sky_spectra.size());
  bool doubted = degrees.lmin >= 2;
  for (Node& list : values.children) {
    const std::size_t place = sky_place(list, list.key, name);
    if (!spectra[place].empty())
      list.refuse(fmt::format("{} has {} twice; keep one", name, sky_spectra[place]));
    if (!doubted && (place == 1 || place == 2) && may_start_late(list)) {
      doubted = true;
      reading.notices.push_back(
          fmt::format("{} is read from l = 0, where {} is 0, but starts with power; if the lists "
                      "start at l = 2, put two zeros before each",
                      name, sky_spectra[place]));
    }
    Degrees own = degrees;
    if (place > 0) own.lmin = std::max<std::int64_t>(degrees.lmin.value_or(0), 2);
    spectra[place] = ListReader{name + "." + list.key, quantity, own}(list);
  }
  return spectra;
}

// A repaired spectrum is made again from the values that are stored, as on every other rank.
Spectrum as_stored(Spectrum spectrum, Reading& reading, auto&& make) {
  const PairSpectra& pairs = *spectrum.all_terms()[0].pairs;
  if (pairs.notice.empty()) return spectrum;
  reading.notices.push_back(pairs.notice);
  return make(pairs);
}

Spectra by_diagonals(const PairSpectra& pairs) {
  return {pairs.of(0, 0), pairs.of(1, 1), pairs.of(2, 2),
          pairs.of(0, 1), pairs.of(1, 2), pairs.of(0, 2)};
}

Convention read_convention(Section& sky) {
  return static_cast<Convention>(sky.choice("convention", {"cosmo", "iau"}));
}

void store_sky_keys(Node& sky, const std::string& key, std::span<const std::string_view> names,
                    Convention convention) {
  Node& list = sky.children.emplace_back(Node{Node::Kind::list, sky.place, key, {}, {}});
  for (const std::string_view name : names) list.children.push_back(word_node({}, name));
  sky.children.push_back(word_node("convention", convention == Convention::iau ? "iau" : "cosmo"));
}

// Such as "TE"; empty for scalar layers.
std::string listed_fields(Section& cross) {
  const std::string name = cross.name_of("components");
  if (!cross.has("components")) {
    if (cross.has("convention"))
      cross.at("convention").refuse("a convention is for Q and U; remove it, or give " + name);
    return "";
  }
  Node& list = cross.at("components");
  if (list.kind != Node::Kind::list || list.children.empty())
    list.refuse(name + " needs a list of any of T, E and B, such as [T, E]");
  std::string fields;
  for (Node& item : list.children)
    fields += "TEB"[read_choice(item, "an item of " + name, Section::Keys{"T", "E", "B"})];
  return fields;
}

}  // namespace

Spectrum read_cross(Section& spectrum, const Degrees& degrees, Reading& reading) {
  Section cross = spectrum.section("cross", {"path", "column", "quantity", "values", "lengths",
                                             "order", "repair", "components", "convention"});
  const bool repair = cross.flag("repair", false);
  const bool in_file = read_origin(cross, {"column"});
  const ListReader read{cross.name_of(in_file ? "path" : "values"),
                        read_quantity(cross).value_or(Quantity::cl), degrees};
  Node list = in_file ? array_in_file(cross, degrees, reading) : std::move(cross.at("values"));
  if (list.kind != Node::Kind::list || !holds_lists(list))
    list.refuse(read.name + " needs a list of spectra, each a list of C_l from l = 0");

  Spectra spectra;
  PairOrder order = PairOrder::rows;
  if (std::ranges::any_of(list.children, holds_lists)) {
    if (cross.has("order"))
      cross.at("order").refuse(cross.name_of("order") + " goes only with a flat list; remove it");
    spectra = pairs_of_matrix(list, read);
  } else {
    if (!cross.has("order")) {
      cross.node().refuse(
          cross.name_of("order") +
          " is missing, and cannot be told from a flat list; give rows (00 01 02 11 "
          "12 22), diagonals (00 11 22 01 12 02) or glass (00 11 10 22 21 20)");
    }
    order = static_cast<PairOrder>(cross.choice("order", {"rows", "diagonals", "glass"}));
    for (Node& item : list.children) spectra.push_back(read(item));
  }

  const std::string fields = listed_fields(cross);
  const Convention convention = fields.empty() ? Convention::cosmo : read_convention(cross);
  const auto make = [&](Spectra given, PairOrder in_order, std::string_view listed, bool mend) {
    return fields.empty()
               ? Spectrum::cross(std::move(given), in_order, mend)
               : Spectrum::cross_polarised(std::move(given), in_order, listed, convention, mend);
  };
  Spectrum result = as_stored(
      make(std::move(spectra), order, fields, repair), reading,
      [&](const PairSpectra& pairs) { return make(pairs.spectra, PairOrder::rows, "TEB", true); });
  Node& node = spectrum.at("cross");
  store_spectra(node, result.all_terms()[0].pairs->spectra);
  node.children.push_back(word_node("order", "rows"));
  node.children.push_back(word_node("repair", repair ? "true" : "false"));
  if (!fields.empty())
    store_sky_keys(node, "components", std::array<std::string_view, 3>{"T", "E", "B"}, convention);
  return result;
}

Spectrum read_polarised(Section& spectrum, const Degrees& degrees, Reading& reading) {
  Section sky = spectrum.section("polarised", {"path", "l_column", "hdu", "quantity", "values",
                                               "lengths", "columns", "convention", "repair"});
  const bool repair = sky.flag("repair", false);
  const Convention convention = read_convention(sky);
  std::vector<std::string> columns;
  if (sky.has("columns")) {
    const Node& list = sky.at("columns");
    if (list.kind != Node::Kind::list)
      list.refuse(sky.name_of("columns") + " needs a list, such as [TT, EE, BB, TE]");
    for (const Node& item : list.children)
      columns.push_back(read_text(item, "an item of " + sky.name_of("columns")));
  }

  Spectra spectra(sky_spectra.size());
  if (read_origin(sky, {"l_column", "hdu"})) {
    const TableRequest request = table_request(sky, degrees, reading);
    PolarisedTable table = from_path(sky, [&] { return read_polarised_table(request, columns); });
    reading.add(table);
    for (std::size_t i = 0; i < spectra.size(); ++i)
      spectra[sky_place(sky.node(), std::string(polarised_names[i]), "")] = table.spectra[i];
  } else {
    spectra = sky_values(sky, columns, degrees, reading);
  }

  Spectrum result = as_stored(Spectrum::polarised(std::move(spectra), convention, repair), reading,
                              [&](const PairSpectra& pairs) {
                                return Spectrum::polarised(by_diagonals(pairs), convention, true);
                              });
  Node& node = spectrum.at("polarised");
  store_spectra(node, by_diagonals(*result.all_terms()[0].pairs));
  store_sky_keys(node, "columns", sky_spectra, convention);
  return result;
}

std::array<std::vector<double>, 2> read_two_windows(Section& spectrum, const Degrees& degrees,
                                                    Reading& reading) {
  Section window =
      spectrum.section("window", {"path", "column", "l_column", "hdu", "values", "lengths"});
  Spectra windows;
  if (read_origin(window, {"column", "l_column", "hdu"})) {
    TableRequest request = table_request(window, degrees, reading);
    request.quantity = Quantity::amplitude;
    const PolarisedWindow found = from_path(window, [&] { return read_polarised_window(request); });
    reading.add(found);
    windows = {found.temperature, found.polarisation};
  } else {
    const ListReader read{window.name_of("values"), Quantity::amplitude, degrees};
    Node& values = window.at("values");
    if (!holds_lists(values)) {
      windows.assign(2, read(values));
    } else if (values.children.size() == 2) {
      windows = {read(values.children[0]), read(values.children[1])};
    } else {
      values.refuse(read.name + " needs one list of amplitudes, or two: for T, and for E and B");
    }
  }
  store_spectra(spectrum.at("window"), windows);
  return {windows[0], windows[1]};
}

}  // namespace ringwalk::config
