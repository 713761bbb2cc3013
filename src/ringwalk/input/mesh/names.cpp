#include "ringwalk/input/mesh/names.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::mesh {
namespace {

using table::has_part;
using table::has_word;

std::string own_name(const Variable& variable) {
  const std::string name = plain_name(variable.name);
  return name.substr(name.rfind('/') + 1);
}

std::optional<Axis> either_axis(bool latitude, bool longitude) {
  if (latitude == longitude) return std::nullopt;
  return latitude ? Axis::latitude : Axis::longitude;
}

// What turns the name of a latitude into that of its longitude.
constexpr auto twin_words = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"lat", "lon"},
    {"lat", "long"},
    {"lat", "lng"},
    {"gphi", "glam"},
    {"declination", "right ascension"},
    {"declination", "right_ascension"},
    {"dec", "ra"},
    {"dec_d", "ra_h"},
    {"dej2000", "raj2000"},
    {"de_icrs", "ra_icrs"},
    {"dedeg", "radeg"},
    {"delta_j2000", "alpha_j2000"},
});

// The centres of WRF, MPAS, ICON, FV3, SCRIP, ESMF, MOM, ROMS, POP and NEMO. The first one counts,
// since WRF has a CLAT of its own.
constexpr auto known_centres = std::to_array<std::string_view>(
    {"xlat_m", "xlat", "latcell", "clat", "grid_latt", "grid_center_lat", "centercoords", "geolat",
     "geolat_t", "lat_rho", "tlat", "gphit", "nav_lat", "yc", "yh"});

}  // namespace

std::string plain_name(std::string_view name) {
  return table::lower_case(table::trimmed(name.substr(0, name.find_first_of("[(", 1))));
}

std::optional<Axis> stated_axis(const Variable& variable) {
  const std::string standard = variable.text("standard_name");
  const auto is_standard = [&](const std::string& word) {
    return standard == word || standard == "grid_" + word || standard == "geographic_" + word;
  };
  if (const auto axis = either_axis(is_standard("latitude"), is_standard("longitude"))) return axis;
  const std::string units = variable.text("units");
  const auto by_units =
      either_axis(has_word(units, {"north", "n", "degreen", "degreesn", "south", "latitude"}),
                  has_word(units, {"east", "e", "degreee", "degreese", "west", "longitude"}));
  if (by_units && unit_in(units)) return by_units;
  const std::string name = own_name(variable);
  const std::string title = table::lower_case(variable.text("long_name"));
  return either_axis(has_word(name, {"lat", "latitude"}) || title == "latitude",
                     has_word(name, {"lon", "long", "lng", "longitude"}) || title == "longitude");
}

bool is_geographic(const Variable& latitude) {
  return latitude.text("standard_name") == "latitude" ||
         has_word(latitude.text("units"), {"north", "n", "degreen", "degreesn"});
}

bool is_rotated(const Variable& latitude) {
  const std::string standard = latitude.text("standard_name");
  if (!standard.empty()) return standard == "grid_latitude";
  return has_word(own_name(latitude), {"rlat", "srlat"}) ||
         (is_axis(latitude) && has_word(latitude.text("long_name"), {"rotated"}));
}

bool is_projected(const Variable& variable) {
  return variable.text("standard_name").starts_with("projection_") &&
         unit_in(variable.text("units")) != AngleUnit::degrees;
}

bool is_axis(const Variable& variable) {
  return variable.dimensions.size() == 1 &&
         ("/" + variable.name).ends_with("/" + variable.dimensions[0].name);
}

bool repeats_in_time(const Variable& variable) {
  if (variable.dimensions.size() < 2) return false;
  const auto& [name, size] = variable.dimensions[0];
  return size == 1 ? plain_name(name).starts_with("time") : size > 1 && name == "Time";
}

bool may_be_coordinate(const Variable& variable) {
  if (variable.item_bytes == 0 || is_projected(variable)) return false;
  const std::string units = variable.text("units");
  return table::words_in(units).empty() || unit_in(units) || has_word(units, {"none", "unknown"});
}

std::set<std::string> partner_names(const Variable& latitude) {
  const std::string name = plain_name(latitude.name);
  std::set<std::string> partners;
  const auto add = [&](std::string_view word, std::string_view twin) {
    const std::size_t at = name.rfind(word);
    if (at != std::string::npos) partners.insert(std::string(name).replace(at, word.size(), twin));
  };
  for (const auto& [word, twin] : twin_words) add(word, twin);
  if (stated_axis(latitude) == Axis::latitude) add("y", "x");
  return partners;
}

std::optional<AngleUnit> unit_in(std::string_view text) {
  if (has_word(text, {"rad", "rads", "radian", "radians"})) return AngleUnit::radians;
  const auto is_degrees = [](const std::string& word) { return word.starts_with("deg"); };
  if (std::ranges::any_of(table::words_in(text), is_degrees) || has_part(text, {"\xB0"}) ||
      has_word(text, {"dms", "arcdeg"})) {
    return AngleUnit::degrees;
  }
  if (has_word(text, {"h", "hr", "hrs", "hour", "hours", "hms", "hourangle"})) {
    return AngleUnit::hours;
  }
  return std::nullopt;
}

std::optional<AngleUnit> stated_unit(const Variable& variable) {
  for (const std::string& text : {variable.text("units"), variable.name}) {
    const auto unit = unit_in(text);
    if (unit && (unit != AngleUnit::hours || is_right_ascension(variable))) return unit;
  }
  // MPAS's own files have no attributes.
  if (!variable.dimensions.empty() && variable.dimensions[0].name != "point" &&
      has_word(variable.name,
               {"latcell", "loncell", "latedge", "lonedge", "latvertex", "lonvertex"})) {
    return AngleUnit::radians;
  }
  return std::nullopt;
}

bool is_reversed(const Variable& variable) {
  const std::size_t bracket = std::min(variable.name.find_first_of("[("), variable.name.size());
  const std::string text = variable.text("units") + " " + variable.name.substr(bracket);
  return has_word(text, {"w", "west", "s", "south"}) &&
         !has_word(text, {"e", "east", "n", "north", "m", "negative"}) && !has_part(text, {"-"});
}

bool is_right_ascension(const Variable& variable) {
  return has_word(variable.name, {"ra", "raj", "ascension", "alpha"});
}

int centrality(const Variable& latitude) {
  const std::string name = own_name(latitude);
  const auto* known = std::ranges::find(known_centres, name);
  if (known != known_centres.end()) return 1 + static_cast<int>(known_centres.end() - known);
  if (has_part(name, {"corner", "vert", "node", "edge", "bnd", "bound"}) ||
      has_word(name, {"u", "v", "c", "q", "e", "psi", "vlat", "elat", "ulat", "slat", "srlat", "yv",
                      "sat", "satellite", "spacecraft", "subpoint"})) {
    return -1;
  }
  if (has_part(name, {"err", "sig", "pm"})) return -2;
  return has_part(name, {"cell", "center", "centre", "face"}) ? 1 : 0;
}

}  // namespace ringwalk::mesh
