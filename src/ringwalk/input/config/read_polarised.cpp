// The key `polarised`: the six spectra of one sky, by their names.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/config/spectrum_lists.hpp"
#include "ringwalk/input/table/cells.hpp"
#include "ringwalk/input/table/heading.hpp"

namespace ringwalk::config {
namespace {

// The key must be a bare pair: in one such as DlTT, the quantity would go unheeded.
std::size_t sky_place(const Node& list, const std::string& name) {
  const auto* found = std::ranges::find(polarised_names, table::field_pair(list.key));
  if (list.key.size() == 2 && found != polarised_names.end())
    return found - polarised_names.begin();
  list.refuse(fmt::format("{} has '{:.40}'; the spectra are {}", name, list.key,
                          fmt::join(polarised_names, ", ")));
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
  Spectra spectra(polarised_names.size());
  bool doubted = degrees.lmin >= 2;
  for (Node& list : values.children) {
    const std::size_t place = sky_place(list, name);
    if (!spectra[place].empty())
      list.refuse(fmt::format("{} has {} twice; keep one", name, polarised_names[place]));
    if (!doubted && (place == 1 || place == 2) && may_start_late(list)) {
      doubted = true;
      reading.notices.push_back(
          fmt::format("{} is read from l = 0, where {} is 0, but starts with power; if the lists "
                      "start at l = 2, put two zeros before each",
                      name, polarised_names[place]));
    }
    Degrees own = degrees;
    if (place > 0) own.lmin = std::max<std::int64_t>(degrees.lmin.value_or(0), 2);
    spectra[place] = ListReader{name + "." + list.key, quantity, own}(list);
  }
  return spectra;
}

Spectra by_diagonals(const PairSpectra& pairs) {
  return {pairs.of(0, 0), pairs.of(1, 1), pairs.of(2, 2),
          pairs.of(0, 1), pairs.of(1, 2), pairs.of(0, 2)};
}

}  // namespace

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

  Spectra spectra;
  if (read_origin(sky)) {
    const TableRequest request = table_request(sky, degrees, reading);
    PolarisedTable table = from_path(sky, [&] { return read_polarised_table(request, columns); });
    reading.add(table);
    spectra = std::move(table.spectra);
  } else {
    spectra = sky_values(sky, columns, degrees, reading);
  }

  Spectrum result = as_stored(Spectrum::polarised(std::move(spectra), convention, repair), reading,
                              [&](const PairSpectra& pairs) {
                                return Spectrum::polarised(by_diagonals(pairs), convention, true);
                              });
  Node& node = spectrum.at("polarised");
  store_spectra(node, by_diagonals(*result.all_terms()[0].pairs));
  store_sky_keys(node, "columns", polarised_names, convention);
  return result;
}

}  // namespace ringwalk::config
