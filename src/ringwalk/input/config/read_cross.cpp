// The key `cross`: the spectra of all pairs of layers, as a matrix or as a flat list.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/config/spectrum_lists.hpp"
#include "ringwalk/input/table/array.hpp"

namespace ringwalk::config {
namespace {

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
  const bool in_file = read_origin(cross);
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

}  // namespace ringwalk::config
