// A table of a FITS file, ASCII or binary, or an image. A column's vector cells are read end to
// end.
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/fits_file.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/sheet.hpp"
#include "ringwalk/input/table/trend.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::table {
namespace {

using Part = FitsFile::Part;

std::string part_title(const Part& part) {
  return part.name.empty() ? std::to_string(part.number)
                           : fmt::format("{} '{}'", part.number, part.name);
}

std::string list_parts(const std::vector<Part>& parts) {
  std::string list;
  for (const Part& part : parts) list += ", " + part_title(part);
  return fmt::format("as `hdu`, give the name or number of one of {:.600}", list.substr(2));
}

// The one that is asked for, or else the first table, or else the first image.
Part choose_part(const std::vector<Part>& parts, const TableRequest& request) {
  if (parts.empty()) {
    throw InputError(request.path +
                     ": holds no FITS table or image; write one with healpy's write_cl");
  }
  if (!request.hdu) {
    const auto table = std::ranges::find_if(parts, &Part::is_table);
    return table == parts.end() ? parts[0] : *table;
  }
  const std::string wanted = lower_case(*request.hdu);
  const auto is_wanted = [&](const Part& part) {
    return std::to_string(part.number) == wanted || lower_case(part.name) == wanted ||
           (part.number == 0 && wanted == "primary");
  };
  const auto count = std::ranges::count_if(parts, is_wanted);
  if (count == 1) return *std::ranges::find_if(parts, is_wanted);
  throw InputError(fmt::format("{}: has {} HDU '{:.40}' that holds data; {}", request.path,
                               count == 0 ? "no" : "more than one", *request.hdu,
                               list_parts(parts)));
}

Sheet image_sheet(const FitsFile& file, const std::string& path) {
  StoredArray image{"", file.image_shape(), {}, {}};
  image.strides = c_strides(image.shape);
  double size = 1;  // a compressed image may be of any
  for (const std::size_t length : image.shape) size *= static_cast<double>(length);
  if (size * sizeof(float) > limits::table_bytes) refuse_size(path, "table", limits::table_bytes);
  if (size < 1) refuse_damaged(path);
  const auto pixels = std::make_shared<std::vector<double>>(static_cast<std::size_t>(size));
  file.read_image(*pixels);
  image.item = [pixels](std::size_t item) { return (*pixels)[item]; };
  return array_sheet(image, path);
}

Sheet table_sheet(const std::shared_ptr<FitsFile>& file, const std::string& path) {
  Sheet sheet{Sheet::Format::fits, path};
  std::size_t longest = 0;
  for (const FitsFile::Column& column : file->columns()) {
    sheet.names.push_back(column.name);
    sheet.notes.push_back(column.comment);
    sheet.rows.push_back(column.size);
    longest = std::max(longest, column.size);
  }
  sheet.notes.push_back("creator: " + file->keyword("CREATOR"));
  check_size(longest, sheet.names.size(), path);

  const auto read = std::make_shared<std::vector<std::vector<double>>>(sheet.names.size());
  sheet.cell = [file, read, rows = sheet.rows](std::size_t row, std::size_t column) {
    if ((*read)[column].empty()) {
      std::vector<double> values(rows[column]);
      file->read_column(column, values);
      (*read)[column] = std::move(values);
    }
    return (*read)[column][row];
  };
  sheet.place = [path, cell = longest / file->rows()](std::size_t row) {
    return fmt::format("{}, row {}", path, row / cell + 1);
  };
  // Healpix.jl numbers the rows from 1, though the first is l = 0.
  sheet.first_counts_rows = sheet.names.size() > 1 && same_name(sheet.names[0], "index") &&
                            trend_of(sheet, 0).counts_rows();
  return sheet;
}

}  // namespace

Sheet read_fits_sheet(std::string bytes, const TableRequest& request) {
  const std::string& path = request.path;
  const auto file = std::make_shared<FitsFile>(std::move(bytes), path);
  const Part part = choose_part(file->parts(), request);
  file->select(part);
  if (!file->keyword("ORDERING").empty() || same_name(file->keyword("TTYPE2"), "real") ||
      file->keyword("CTYPE1").find("--") != std::string::npos ||
      file->keyword("CTYPE1").starts_with("GLON")) {
    throw InputError(path +
                     ": holds a map or its coefficients, not a spectrum; healpy's anafast or "
                     "alm2cl gives one, and write_cl saves it");
  }
  Sheet sheet = part.is_table ? table_sheet(file, path) : image_sheet(*file, path);
  if (file->parts().size() == 1) return sheet;
  sheet.part = "HDU " + part_title(part);
  if (!request.hdu) {
    sheet.notices.push_back(fmt::format("{} has several tables or images, and {} is read; {}", path,
                                        sheet.part, list_parts(file->parts())));
  }
  return sheet;
}

}  // namespace ringwalk::table
