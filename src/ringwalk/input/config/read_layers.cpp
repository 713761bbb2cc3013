#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/table/array.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::config {
namespace {

using Rows = std::vector<std::vector<double>>;

Rows square_of(const std::vector<double>& values, const Node& node, const std::string& name) {
  const auto n = static_cast<std::size_t>(std::llround(std::sqrt(values.size())));
  if (n == 0 || n * n != values.size() || n > limits::layers) {
    node.refuse(
        fmt::format("{} needs a square matrix of 1 to {} rows, such as [[1, 0.5], [0.5, 1]]", name,
                    limits::layers));
  }
  Rows rows;
  for (std::size_t i = 0; i < n; ++i) rows.emplace_back(&values[i * n], &values[i * n] + n);
  return rows;
}

Rows rows_of(Node& list, const std::string& name) {
  if (list.children.empty() || list.children[0].kind != Node::Kind::list)
    return square_of(list.numbers.empty() ? read_reals(list, name) : list.numbers, list, name);
  Rows rows;
  for (Node& row : list.children)
    rows.push_back(row.numbers.empty() ? read_reals(row, name) : row.numbers);
  return rows;
}

Rows matrix_in_file(Section& correlation, const Reading& reading) {
  const TableRequest request = table_request(correlation, {}, reading);
  NumberArray array;
  try {
    array = read_array(request.path);
  } catch (const InputError& error) {
    correlation.at("path").refuse(error.what());
  }
  if (array.shape.size() != 2 || array.shape[0] != array.shape[1]) array.values.clear();
  return square_of(array.values, correlation.at("path"), correlation.name_of("path"));
}

Spectrum read_correlation(Node& node, const std::string& name, const Spectrum& spectrum,
                          const Reading& reading) {
  if (node.kind == Node::Kind::scalar)
    node.refuse(name + " needs {exponential: length}, {gaussian: length} or a matrix");
  Rows matrix;
  if (node.kind == Node::Kind::list) {
    if (node.children.empty() || node.children[0].kind != Node::Kind::list)
      node.refuse(name + " takes a matrix as a list of rows, such as [[1, 0.5], [0.5, 1]]");
    matrix = rows_of(node, name);
  } else {
    const Section::Keys keys{"exponential", "gaussian", "path", "values"};
    Section correlation(node, name, keys);
    const std::string_view kind = correlation.one_of(keys);
    if (kind == "exponential") return spectrum.with_exponential_layers(correlation.positive(kind));
    if (kind == "gaussian") return spectrum.with_gaussian_layers(correlation.positive(kind));
    matrix = kind == "path" ? matrix_in_file(correlation, reading)
                            : rows_of(correlation.at(kind), correlation.name_of(kind));
  }
  Node values{Node::Kind::list, node.place, "values", {}, {}};
  for (const std::vector<double>& row : matrix)
    values.numbers.insert(values.numbers.end(), row.begin(), row.end());
  node.kind = Node::Kind::map;
  node.children = {std::move(values)};
  return spectrum.with_layer_correlation(std::move(matrix));
}

}  // namespace

std::vector<double> read_numbers(Node& list, const std::string& name) {
  for (const double number : std::exchange(list.numbers, {}))
    list.children.push_back({Node::Kind::scalar, list.place, {}, spell_number(number), {}});
  return read_reals(list, name);
}

Spectrum read_layering(Section& section, Spectrum spectrum, const Reading& reading) {
  if (const std::string_view key = "layer_correlation"; section.has(key)) {
    if (section.has("cross"))
      section.at(key).refuse("cross has the layers' correlations itself; remove layer_correlation");
    spectrum = read_correlation(section.at(key), section.name_of(key), spectrum, reading);
  }
  if (const std::string_view key = "layer_amplitudes"; section.has(key))
    spectrum = spectrum.with_layer_amplitudes(read_numbers(section.at(key), section.name_of(key)));
  return spectrum;
}

Layers read_layers(Node& node) {
  if (node.kind == Node::Kind::scalar || node.kind == Node::Kind::list)
    node.refuse("layers needs a key, as in {count: 30}, {at: [0.1, 0.5]} or {names: [rain, sun]}");
  Section section(node, "layers", {"count", "at", "names"});
  Layers layers;
  if (section.has("count")) {
    layers.count = section.whole("count", {}, limits::layers);
    if (layers.count == 0) section.at("count").refuse("layers.count is 0; ask for at least 1");
  }
  if (section.has("at")) layers.at = read_numbers(section.at("at"), "layers.at");
  if (section.has("names")) {
    const Node& names = section.at("names");
    if (names.kind != Node::Kind::list || names.children.empty())
      names.refuse("layers.names needs a list of words, such as [rain, sun]");
    for (const Node& name : names.children)
      layers.names.push_back(read_text(name, "an item of layers.names"));
  }
  return layers;
}

}  // namespace ringwalk::config
