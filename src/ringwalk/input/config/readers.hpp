// The readers of a config's sections. Each leaves its part of the tree resolved.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/config.hpp"
#include "ringwalk/input/config/section.hpp"
#include "ringwalk/input/table/table.hpp"

namespace ringwalk::config {

/// What the readers of one config's spectra share.
struct Reading {
  TableFolder tables;
  bool has_time;
  std::vector<std::string> notices{};
  std::vector<std::string> readings{};  ///< as in Config
  std::int64_t table_values = 0;        ///< so far

  void add(const TableRemarks& remarks);
};

struct Degrees {
  std::optional<std::int64_t> lmin{};
  std::optional<std::int64_t> lmax{};
};

Spectrum read_spectrum(Node& node, Reading& reading);

/// The C_l of a spectrum's "table" or the amplitudes of its "window", from l = 0. Values outside
/// `degrees` are dropped unjudged. The tree then holds the result in place of any path.
std::vector<double> read_listed(Section& spectrum, std::string_view key, const Degrees& degrees,
                                Reading& reading);

/// The key `quantity`, if the section has it.
std::optional<Quantity> read_quantity(Section& table);
/// From `path`, and those of `column`, `l_column`, `hdu` and `quantity` that the section has.
TableRequest table_request(Section& table, const Degrees& degrees, const Reading& reading);
/// The C_l of a list of `values`. Those outside `degrees` are dropped unjudged.
std::vector<double> listed_values(Node& list, const std::string& name, Quantity quantity,
                                  const Degrees& degrees);

Grid read_grid(Node& node, Reading& reading);
/// The grid of type points. Its node keeps the mesh.
Grid read_points(Section& grid, Node& node, Reading& reading);
/// Writes the resolution and the region of a design's points into that node.
void store_point_defaults(const Grid& points, Node& node);
TimeAxis read_time(Node& node);

/// Replaces a leading ~/ by the user's home.
std::string expand_home(const std::string& path);

/// Gives the library's complaints the line of their key. `node` is the map that `prefix` names.
auto located(const Node& node, std::string_view prefix, auto&& make) {
  try {
    return make();
  } catch (const InputError& error) {
    if (error.key().empty()) throw;
    const std::string_view key = error.key();
    nearest(node, key.substr(std::min(prefix.size(), key.size()))).refuse(error.what());
  }
}

}  // namespace ringwalk::config
