// Arrays as tables: those of NumPy, and FITS images.
#include <fmt/format.h>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/sheet.hpp"
#include "ringwalk/input/table/trend.hpp"

namespace ringwalk::table {
namespace {

// With l along one axis of two.
Sheet sheet_along(const StoredArray& array, std::size_t axis, const std::string& path) {
  const std::size_t columns = array.shape[1 - axis];
  Sheet sheet{Sheet::Format::array, path};
  sheet.names.resize(columns);
  sheet.rows.assign(columns, array.shape[axis]);
  sheet.cell = [array, axis](std::size_t row, std::size_t column) {
    return array.item(row * array.strides[axis] + column * array.strides[1 - axis]);
  };
  sheet.place = [path](std::size_t row) { return fmt::format("{}, index {}", path, row); };
  return sheet;
}

// The longer axis runs along l, unless the array is so small that either could.
std::size_t axis_of_degrees(const StoredArray& array, const std::string& path) {
  constexpr std::size_t most_columns = 16;
  const std::size_t longer = array.shape[1] > array.shape[0] ? 1 : 0;
  const bool square = array.shape[0] == array.shape[1];
  if (array.shape[1 - longer] == 1 || (!square && array.shape[longer] > most_columns)) {
    return longer;
  }
  const auto starts_with_degrees = [&](std::size_t axis) {
    const Trend first = trend_of(sheet_along(array, axis, path), 0);
    return (first.whole && !first.alike) || first.steep;
  };
  const bool tall = starts_with_degrees(longer);
  const bool wide = starts_with_degrees(1 - longer);
  if (square && tall != wide) return tall ? longer : 1 - longer;
  if (square || (wide && !tall)) {
    throw InputError(path + ": l could run along either axis; save C_l alone, as a 1-D array");
  }
  return longer;
}

}  // namespace

Sheet array_sheet(const StoredArray& array, const std::string& path) {
  StoredArray matrix = array.squeezed();
  if (matrix.shape.size() > 2) {
    throw InputError(fmt::format("{}: has {} dimensions; save one spectrum, as a 1-D array", path,
                                 matrix.shape.size()));
  }
  matrix.shape.resize(2, 1);
  matrix.strides.resize(2, 0);
  return sheet_along(matrix, axis_of_degrees(matrix, path), path);
}

Sheet npz_sheet(const std::vector<StoredArray>& arrays, const std::string& path) {
  std::vector<StoredArray> tables = arrays;
  // Settings and the like are often saved beside the spectra.
  std::erase_if(tables, [](const StoredArray& array) {
    const std::size_t axes = array.squeezed().shape.size();
    return axes == 0 || axes > 2;
  });
  if (tables.empty()) return array_sheet(arrays[0], path);

  Sheet sheet{tables.size() == 1 ? Sheet::Format::array : Sheet::Format::npz, path};
  std::vector<Sheet> parts;
  std::vector<std::pair<std::size_t, std::size_t>> origins;  // part and column
  for (const StoredArray& array : tables) {
    const Sheet& part = parts.emplace_back(array_sheet(array, path));
    check_size(part.rows[0], origins.size() + part.rows.size(), path);
    for (std::size_t i = 0; i < part.rows.size(); ++i) {
      // The name of one array for l and C_l together says nothing of either.
      sheet.names.push_back(part.rows.size() == 1 ? array.name
                            : tables.size() == 1  ? ""
                                                  : fmt::format("{} {}", array.name, i + 1));
      sheet.rows.push_back(part.rows[i]);
      origins.emplace_back(parts.size() - 1, i);
    }
  }
  if (tables.size() == 1) sheet.notes.push_back(tables[0].name);
  sheet.place = parts[0].place;
  sheet.cell = [parts, origins](std::size_t row, std::size_t column) {
    return parts[origins[column].first].cell(row, origins[column].second);
  };
  return sheet;
}

}  // namespace ringwalk::table
