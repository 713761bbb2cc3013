#include "ringwalk/input/table/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/heading.hpp"

namespace ringwalk::table {
namespace {

struct Statement {
  std::optional<Quantity> quantity;
  std::string_view witness;
};

Statement statement_of(const Sheet& sheet, std::size_t column) {
  const std::string& name = sheet.names[column];
  if (const auto quantity = quantity_in_name(name)) return {quantity, name};
  for (const std::string& note : sheet.notes) {
    if (const auto quantity = quantity_in_note(note)) return {quantity, note};
  }
  return {};
}

bool has_camb_header(const Sheet& sheet) {
  return sheet.names.size() > 3 && sheet.names[0] == "L" && among(sheet.names[1], {"TT", "TxT"});
}

bool is_potential(std::string_view name) { return same_name(name, "PP") || same_name(name, "PxP"); }

// CAMB gives the columns of the lensing potential factors of their own, and no header says so.
void check_lensing(Sheet& sheet, std::size_t column, Quantity quantity, bool dl_is_stated) {
  const std::vector<std::string>& names = sheet.names;
  const std::string& name = names[column];
  const bool camb = has_camb_header(sheet);
  if (camb && name == "PP" && column == 4 && names[2] == "EE" && names[3] == "TE") {
    throw InputError(sheet.path +
                     ": has the columns of CAMB's scalCls, whose PP is l^4 C_l in the CMB's units, "
                     "which is no `quantity`; read PP from its lenspotentialCls, with quantity: "
                     "lensing_potential");
  }
  if (camb && quantity != Quantity::cl && among(name, {"TP", "EP", "TxP", "ExP"})) {
    throw InputError(fmt::format(
        "{}: CAMB's {} is a cross-spectrum, with a factor that is no `quantity`; choose another "
        "column",
        sheet.path, name));
  }
  if (quantity != Quantity::dl) return;
  if (is_potential(name) && !dl_is_stated) {
    throw InputError(
        fmt::format("{}: the {} of CAMB and Planck is [l(l+1)]^2 C_l/2pi, not Dl; set quantity: "
                    "lensing_potential, or call the column Dl_PP if it does hold Dl",
                    sheet.path, name));
  }
  const bool unheaded = sheet.format == Sheet::Format::text && name.empty();
  if (is_potential(name) || (unheaded && names.size() == 8 && column == 5)) {
    sheet.notices.push_back(fmt::format(
        "column {} of {} is read as Dl; if it is the PP of CAMB or Planck, set quantity: "
        "lensing_potential",
        column + 1, sheet.path));
  }
}

}  // namespace

std::string_view quantity_name(Quantity quantity) {
  constexpr std::array names{"Cl", "Dl", "degree_variance", "lensing_potential",
                             "a window's amplitude"};
  return names[static_cast<std::size_t>(quantity)];
}

Quantity choose_quantity(Sheet& sheet, std::size_t column, std::optional<Quantity> asked) {
  const std::string& name = sheet.names[column];
  Statement stated = statement_of(sheet, column);
  if (sheet.format == Sheet::Format::text && !asked) {
    throw InputError(fmt::format(
        "{}: a text table needs `quantity`, which is Cl, Dl for l(l+1)C_l/2pi, degree_variance or "
        "lensing_potential; {}",
        sheet.path,
        is_potential(name) ? "the PP of CAMB and Planck is the last"
        : stated.quantity  ? fmt::format("its header says {}", quantity_name(*stated.quantity))
                           : "CAMB, CLASS and Planck write Dl"));
  }
  const Quantity quantity = asked.value_or(Quantity::cl);
  check_lensing(sheet, column, quantity, stated.quantity == Quantity::dl);
  // A title's Dl is that of the other columns. The Dl of CLASS's deflection is the same thing.
  if (quantity == Quantity::lensing_potential && (is_potential(name) || name == "dd")) {
    return quantity;
  }
  if (stated.quantity && stated.quantity != quantity) {
    throw InputError(fmt::format(
        "{}: is to be read as {}, but its header says {} ('{:.60}'); {}, or mend the header",
        sheet.path, quantity_name(quantity), quantity_name(*stated.quantity), stated.witness,
        quantity == Quantity::amplitude
            ? "choose another file or column"
            : fmt::format("set quantity: {}", quantity_name(*stated.quantity))));
  }
  if (has_camb_header(sheet) && !stated.quantity && quantity != Quantity::dl) {
    const std::string notice =
        fmt::format("{} is read as {}, but has the header of CAMB, which writes {}", sheet.path,
                    quantity_name(quantity), is_potential(name) ? "PP as lensing_potential" : "Dl");
    if (std::ranges::count(sheet.notices, notice) == 0) sheet.notices.push_back(notice);
  }
  return quantity;
}

}  // namespace ringwalk::table

double ringwalk::to_cl(double value, double l, Quantity quantity) {
  using std::numbers::pi;
  const double k = l * (l + 1);
  if (quantity == Quantity::dl) return l == 0 ? 0 : 2 * pi * value / k;
  if (quantity == Quantity::lensing_potential) return l == 0 ? 0 : 2 * pi * value / (k * k);
  if (quantity == Quantity::degree_variance) return 4 * pi * value / (2 * l + 1);
  return value;
}
