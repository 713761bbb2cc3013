#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "ringwalk/input/config/readers.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::config {
namespace {

std::optional<std::string> text_if_given(Section& table, std::string_view key) {
  if (!table.has(key)) return std::nullopt;
  return read_text(table.at(key), table.name_of(key));
}

std::vector<double> from_file(Section& table, std::optional<Quantity> quantity,
                              const Degrees& degrees, Reading& reading) {
  TableRequest request = table_request(table, degrees, reading);
  request.quantity = quantity;
  try {
    Table found = read_table(request);
    reading.add(found);
    return std::move(found.values);
  } catch (const InputError& error) {
    table.at("path").refuse(error.what());
  }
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

  const std::string_view origin = table.one_of({"path", "values"});
  for (const std::string_view of_file : {"column", "l_column", "hdu"}) {
    if (origin == "values" && table.has(of_file))
      table.at(of_file).refuse(table.name_of(of_file) + " goes only with a path; remove it");
  }
  std::vector<double> values = origin == "path"
                                   ? from_file(table, quantity, degrees, reading)
                                   : listed_values(table.at(origin), table.name_of(origin),
                                                   quantity.value_or(Quantity::cl), degrees);

  reading.table_values += std::ssize(values);
  if (reading.table_values > limits::table_values) {
    table.node().refuse(
        fmt::format("the tables and windows have more than {} values together, the limit for a "
                    "config; lower lmax",
                    limits::table_values));
  }
  spectrum.at(key).children = {
      {Node::Kind::list, table.at(origin).place, "values", {}, {}, values}};
  return values;
}

}  // namespace ringwalk::config
