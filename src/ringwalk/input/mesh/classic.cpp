#include "ringwalk/input/mesh/classic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <vector>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

double padded_to_four(double bytes) { return 4 * std::ceil(bytes / 4); }

// Sizes are doubles, since a damaged header may promise anything.
class ClassicHeader {
 public:
  explicit ClassicHeader(const std::string& path)
      : path_(path),
        file_(path, std::ios::binary),
        length_(static_cast<double>(std::filesystem::file_size(path))),
        version_(file_.seekg(3).get()) {}

  void require(bool sound) const {
    if (!sound) table::refuse_damaged(path_);
  }
  void require_length(double bytes) const { require(bytes <= length_); }

  double count() { return number(version_ == 5 ? 8 : 4); }
  double offset() { return number(version_ == 1 ? 4 : 8); }
  double item_bytes() {
    constexpr std::array by_type{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const auto type = static_cast<std::size_t>(number(4));
    require(type < by_type.size());
    return by_type[type];
  }

  // A list has a tag and a count, and each of its entries starts with a name.
  void each_entry(const auto& read_rest) {
    number(4);
    for (std::size_t left = entries(); left > 0; --left) {
      skip(count());
      read_rest();
    }
  }
  std::size_t entries() {
    const double listed = count();
    require_length(listed);
    return static_cast<std::size_t>(listed);
  }
  void skip_attributes() {
    each_entry([&] {
      const double bytes = item_bytes();
      skip(bytes * count());
    });
  }

 private:
  double number(int bytes) {
    double value = 0;
    for (int i = 0; i < bytes; ++i) value = 256 * value + file_.get();
    require(file_.good());
    return value;
  }
  void skip(double bytes) {
    require_length(bytes);
    file_.ignore(static_cast<std::streamsize>(padded_to_four(bytes)));
  }

  std::string path_;
  std::ifstream file_;
  double length_;
  int version_;
};

}  // namespace

void check_classic_length(const std::string& path) {
  ClassicHeader header(path);
  const double records = header.count();
  std::vector<double> sizes;  // of the dimensions; 0 for that of the records
  header.each_entry([&] { sizes.push_back(header.count()); });
  header.skip_attributes();

  double first_record_end = 0;
  double record_bytes = 0;
  header.each_entry([&] {
    bool in_records = false;
    double bytes = 1;
    for (std::size_t rank = header.entries(); rank > 0; --rank) {
      const double dimension = header.count();
      header.require(dimension < static_cast<double>(sizes.size()));
      const double size = sizes[static_cast<std::size_t>(dimension)];
      in_records = in_records || size == 0;
      bytes *= std::max(size, 1.0);
    }
    header.skip_attributes();
    bytes *= header.item_bytes();
    header.count();  // the size again, which overflows for a large variable
    const double end = header.offset() + bytes;
    if (!in_records) return header.require_length(end);
    first_record_end = std::max(first_record_end, end);
    // A record of one variable alone has no padding.
    record_bytes = record_bytes == 0 ? bytes : padded_to_four(record_bytes) + padded_to_four(bytes);
  });
  if (records > 0) header.require_length(first_record_end + (records - 1) * record_bytes);
}

}  // namespace ringwalk::mesh
