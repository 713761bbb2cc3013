// The six spectra of a polarised sky. No order of the six is ever guessed:
// CAMB, CLASS, Planck and healpy each have their own.
#include <fmt/format.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/input/table/rows.hpp"
#include "ringwalk/input/table/trend.hpp"

namespace ringwalk::table {
namespace {

// The column of each of `polarised_names`.
using PolarisedColumns = std::array<std::optional<std::size_t>, 6>;
constexpr std::size_t auto_spectra = 3;

std::size_t spectrum_number(std::string_view name) {
  return std::ranges::find(polarised_names, field_pair(name)) - polarised_names.begin();
}

bool is_polarised_name(std::string_view name) {
  return spectrum_number(name) < polarised_names.size();
}

// healpy's write_cl calls its fifth and sixth columns TB and EB, where its anafast has EB and TB.
bool may_swap_tb_and_eb(const Sheet& sheet) {
  return sheet.names.size() == 6 && std::ranges::count(sheet.notes, "creator: healpy") > 0;
}

// The sheet's names with those of the list in their place.
std::vector<std::string> renamed(const Sheet& sheet, DegreeColumn degrees,
                                 std::vector<std::string> listed) {
  std::erase_if(listed, names_degrees);
  const std::vector<std::size_t> columns = value_columns(sheet, degrees);
  if (listed.size() > columns.size()) {
    throw InputError(fmt::format(
        "{}: has {} column{} of values, but `columns` names {}; shorten it, or set `l_column`",
        sheet.path, columns.size(), columns.size() == 1 ? "" : "s", listed.size()));
  }
  std::vector<std::string> names(sheet.names.size());
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const std::string& own = sheet.names[columns[i]];
    const bool swapped = may_swap_tb_and_eb(sheet) && i >= 4;
    if (is_polarised_name(own) && is_polarised_name(listed[i]) && !swapped &&
        field_pair(own) != field_pair(listed[i])) {
      throw InputError(
          fmt::format("{}: `columns` puts {} in {}; remove `columns`, as the header names them",
                      sheet.path, listed[i], column_title(sheet, columns[i])));
    }
    names[columns[i]] = listed[i];
  }
  return names;
}

PolarisedColumns find_spectra(const std::vector<std::string>& names, const std::string& path) {
  PolarisedColumns found;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (!is_polarised_name(names[column])) continue;
    auto& slot = found[spectrum_number(names[column])];
    if (slot) {
      throw InputError(fmt::format(
          "{}: columns {} and {} are both {}; list the columns in order as `columns`, with another "
          "word for one to skip",
          path, *slot + 1, column + 1, field_pair(names[column])));
    }
    slot = column;
  }
  if (found[1] || found[2]) return found;
  throw InputError(path +
                   ": no column is named EE or BB; list those after l as `columns`, which is [TT, "
                   "EE, BB, TE] for CAMB's totCls, and [TT, EE, BB, TE, EB, TB] for anafast");
}

// With lmax below TE's first negative value, a wrong order may well give a possible sky.
void doubt_listed_order(Sheet& sheet, const PolarisedColumns& found,
                        const std::vector<std::vector<double>>& spectra) {
  const auto turns_negative = [&](std::size_t i) { return trend_of(sheet, *found[i]).least < 0; };
  if (!found[auto_spectra] || turns_negative(auto_spectra)) return;
  for (std::size_t i = 0; i < auto_spectra; ++i) {
    if (!found[i] || is_polarised_name(sheet.names[*found[i]]) || !turns_negative(i) ||
        std::ranges::min(spectra[i]) < 0) {
      continue;
    }
    sheet.notices.push_back(fmt::format(
        "column {} of {} is read as {}, but turns negative outside lmin to lmax, while the one "
        "read as TE never does; check the order of `columns`",
        *found[i] + 1, sheet.path, polarised_names[i]));
  }
}

}  // namespace
}  // namespace ringwalk::table

namespace ringwalk {

PolarisedTable read_polarised_table(const TableRequest& request,
                                    const std::vector<std::string>& columns) {
  using namespace table;
  Sheet sheet = read_sheet(request);
  const auto listed_degrees = request.l_column ? std::nullopt : degree_column(columns);
  const DegreeColumn degrees =
      listed_degrees < sheet.names.size() && listed_degrees && !degree_column(sheet.names)
          ? listed_degrees
          : find_degrees(sheet, request);
  const PolarisedColumns found =
      find_spectra(columns.empty() ? sheet.names : renamed(sheet, degrees, columns), sheet.path);
  const std::size_t of_spin_2 = found[1] ? *found[1] : *found[2];
  const Rows rows(sheet, degrees, of_spin_2, request);
  if (!degrees) doubt_first_row(sheet, of_spin_2, found[1] ? "EE" : "BB", request);

  std::vector<std::vector<double>> spectra(found.size());
  std::optional<std::size_t> first;
  Quantity quantity{};
  std::string what;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i]) {
      quantity = choose_quantity(sheet, *found[i], request.quantity);
      // The sky as a whole is judged later, and a negative value may be repaired then.
      spectra[i] = rows.values(*found[i], quantity, true);
      what += fmt::format(", {} in column {}", polarised_names[i], *found[i] + 1);
      if (!first) first = i;
    } else if (i <= auto_spectra) {
      sheet.notices.push_back(
          fmt::format("{} has no {}, which is taken as 0", sheet.path, polarised_names[i]));
    }
  }
  for (std::vector<double>& spectrum : spectra) spectrum.resize(spectra[*first].size());
  doubt_listed_order(sheet, found, spectra);
  if (columns.empty() && may_swap_tb_and_eb(sheet) && spectra[4] != spectra[5]) {
    sheet.notices.push_back(fmt::format(
        "{} is read by its header, with TB before EB; if it holds the result of healpy's anafast, "
        "set columns: [TT, EE, BB, TE, EB, TB]",
        sheet.path));
  }
  return {rows.remarks(what.substr(2), quantity, spectra[*first]), std::move(spectra)};
}

}  // namespace ringwalk
