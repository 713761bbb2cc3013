// Compressed files: gzip, and the zip archives that NumPy calls .npz.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk::table {

/// As `read_file`, but a gzipped file is unpacked, and `limit` holds for the result too.
std::string read_unpacked(const std::string& path, std::string_view what, std::size_t limit);

bool is_zip(std::string_view bytes);

/// Refuses a spreadsheet's own file, or any other zip archive.
void refuse_workbook(std::string_view bytes, const std::string& path);

struct Member {
  std::string name;  ///< without .npy
  std::string bytes;
};

/// The .npy files of a zip archive, which may have `limit` bytes together.
std::vector<Member> npz_members(std::string_view bytes, const std::string& path,
                                std::string_view what, std::size_t limit);

}  // namespace ringwalk::table
