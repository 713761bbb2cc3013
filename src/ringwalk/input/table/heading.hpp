// What the words above a table's numbers say.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ringwalk/input/table/table.hpp"

namespace ringwalk::table {

/// Whether a column is called l, ell, multipole or the like; and the first that is.
bool names_degrees(std::string_view name);
std::optional<std::size_t> degree_column(std::span<const std::string> names);

/// Whether a column is called index, row, bin or the like.
bool names_counter(std::string_view name);

/// "TT", "EE", "BB", "TE", "TB" or "EB", for a name such as ClTT, ExT or G-T; or else empty.
std::string field_pair(std::string_view name);

/// Whether two names agree but for case, TeX, a unit in brackets, or HEALPix's word for a spectrum.
bool same_name(std::string_view a, std::string_view b);

/// What a column's name says that it holds, as "D_l" and "ClTT" do.
std::optional<Quantity> quantity_in_name(std::string_view name);

/// What a title or a comment says beyond doubt. People call any spectrum "the C_l", so that is not.
std::optional<Quantity> quantity_in_note(std::string_view note);

}  // namespace ringwalk::table
