#include "ringwalk/input/table/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/archive.hpp"
#include "ringwalk/input/table/fits_file.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::table {
namespace {

Sheet sheet_of(std::string bytes, const TableRequest& request) {
  const std::string& path = request.path;
  if (is_fits(bytes)) return read_fits_sheet(std::move(bytes), request);
  if (request.hdu) throw InputError(path + ": is not FITS, and so has no HDUs; remove `hdu`");
  if (is_npy(bytes) || is_zip(bytes)) {
    const auto arrays = numpy_arrays(std::move(bytes), path, "table", limits::table_bytes);
    return arrays[0].name.empty() ? array_sheet(arrays[0], path) : npz_sheet(arrays, path);
  }
  refuse_workbook(bytes, path);
  return read_text_sheet(std::move(bytes), request);
}

}  // namespace

Sheet read_sheet(const TableRequest& request) {
  Sheet sheet = sheet_of(read_unpacked(request.path, "table", limits::table_bytes), request);
  const std::size_t rows = sheet.rows.empty() ? 0 : std::ranges::max(sheet.rows);
  if (rows == 0) throw InputError(request.path + ": holds no numbers; is it the right file?");
  check_size(rows, sheet.names.size(), request.path);
  return sheet;
}

void check_size(std::size_t rows, std::size_t columns, const std::string& path) {
  if (rows > limits::table_rows) {
    throw InputError(
        fmt::format("{}: has more than {} rows, the limit for a table; keep those up to lmax", path,
                    limits::table_rows));
  }
  if (columns > limits::table_columns) {
    throw InputError(
        fmt::format("{}: has more than {} columns, the limit for a table; write one row for each l",
                    path, limits::table_columns));
  }
}

}  // namespace ringwalk::table
