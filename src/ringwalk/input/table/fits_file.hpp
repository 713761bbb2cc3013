// A FITS file in memory, read through CFITSIO.
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk::table {

/// CFITSIO has global state, and is often built without locks. Hold this around every use of it.
[[nodiscard]] std::unique_lock<std::mutex> lock_cfitsio();

bool is_fits(std::string_view bytes);

/// Holds that lock for as long as it lives.
class FitsFile {
 public:
  /// An HDU that holds data.
  struct Part {
    int number;  ///< from 0
    std::string name;
    bool is_table;
  };
  struct Column {
    std::string name, comment, unit;
    std::size_t size;  ///< with vector cells end to end; 0 unless it holds real numbers
  };

  FitsFile(std::string bytes, std::string path);
  ~FitsFile();

  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// The rest of the functions concern the part that was last selected.
  void select(const Part& part);

  /// Empty if the header lacks it.
  [[nodiscard]] std::string keyword(const std::string& key) const;
  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] std::vector<Column> columns() const;
  /// The slowest axis first.
  [[nodiscard]] std::vector<std::size_t> image_shape() const;

  /// Undefined values are NaN.
  void read_column(std::size_t column, std::span<double> values) const;
  void read_image(std::span<double> values) const;

 private:
  struct Handle;
  void check(int status) const;

  std::string path_;
  std::unique_ptr<Handle> handle_;
  std::vector<Part> parts_;
};

}  // namespace ringwalk::table
