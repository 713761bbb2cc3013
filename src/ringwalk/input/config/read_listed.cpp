#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <utility>

#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/config/spectrum_lists.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::config {
namespace {

std::optional<std::string> text_if_given(Section& table, std::string_view key) {
  if (!table.has(key)) return std::nullopt;
  return read_text(table.at(key), table.name_of(key));
}

}  // namespace

void Reading::add(const TableRemarks& remarks) {
  readings.push_back(remarks.reading);
  notices.insert(notices.end(), remarks.notices.begin(), remarks.notices.end());
}

std::optional<Quantity> read_quantity(Section& table) {
  if (!table.has("quantity")) return std::nullopt;
  return static_cast<Quantity>(
      table.choice("quantity", {"Cl", "Dl", "degree_variance", "lensing_potential"}));
}

TableRequest table_request(Section& table, const Degrees& degrees, const Reading& reading) {
  const Node& path = table.at("path");
  if (!reading.tables) {
    path.refuse(fmt::format("{} names a file, which this config may not do; give the values",
                            table.name_of("path")));
  }
  const std::string name = expand_home(read_text(path, table.name_of("path")));
  return {(std::filesystem::path(*reading.tables) / name).string(),
          text_if_given(table, "column"),
          read_quantity(table),
          degrees.lmin,
          degrees.lmax,
          text_if_given(table, "l_column"),
          text_if_given(table, "hdu")};
}

std::vector<double> listed_values(Node& list, const std::string& name, Quantity quantity,
                                  const Degrees& degrees) {
  if (list.kind != Node::Kind::list) return read_reals(list, name);  // which refuses it
  const std::int64_t given = std::max(std::ssize(list.numbers), std::ssize(list.children));
  const std::int64_t end = std::min(given, degrees.lmax.value_or(given) + 1);
  if (end > limits::lmax + 1) {
    list.refuse(fmt::format("{} runs to l = {}; set lmax to {}, the limit, or less", name, end - 1,
                            limits::lmax));
  }
  std::vector<double> values(end);
  for (std::int64_t l = degrees.lmin.value_or(0); l < end; ++l) {
    const double value =
        list.numbers.empty() ? read_real(list.children[l], "an item of " + name) : list.numbers[l];
    if (!std::isfinite(value)) {
      list.refuse(fmt::format("{} is {} at l = {}; mend it, or leave it out with lmin or lmax",
                              name, value, l));
    }
    if (l == 0 && value != 0 && to_cl(1, 0, quantity) == 0) {
      list.refuse(fmt::format("{} starts with {}, but {} is 0 at l = 0; list the values from l = 0",
                              name, value, table::quantity_name(quantity)));
    }
    values[l] = to_cl(value, static_cast<double>(l), quantity);
  }
  return values;
}

std::vector<double> read_listed(Section& spectrum, std::string_view key, const Degrees& degrees,
                                Reading& reading) {
  Section::Keys keys{"path", "column", "l_column", "hdu", "values"};
  if (key != "window") keys.emplace_back("quantity");
  Section table = spectrum.section(key, keys);
  const auto quantity = key == "window" ? Quantity::amplitude : read_quantity(table);

  const bool in_file = read_origin(table);
  Node& origin = table.at(in_file ? "path" : "values");
  std::vector<double> values;
  if (in_file) {
    TableRequest request = table_request(table, degrees, reading);
    request.quantity = quantity;
    Table found = from_path(table, [&] { return read_table(request); });
    reading.add(found);
    values = std::move(found.values);
  } else {
    values =
        listed_values(origin, table.name_of("values"), quantity.value_or(Quantity::cl), degrees);
  }

  reading.table_values += std::ssize(values);
  if (reading.table_values > limits::table_values) {
    table.node().refuse(
        fmt::format("the tables and windows have more than {} values together, the limit for a "
                    "config; lower lmax",
                    limits::table_values));
  }
  spectrum.at(key).children = {{Node::Kind::list, origin.place, "values", {}, {}, values}};
  return values;
}

std::array<std::vector<double>, 2> read_two_windows(Section& spectrum, const Degrees& degrees,
                                                    Reading& reading) {
  Section window =
      spectrum.section("window", {"path", "column", "l_column", "hdu", "values", "lengths"});
  Spectra windows;
  if (read_origin(window)) {
    const TableRequest request = table_request(window, degrees, reading);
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
