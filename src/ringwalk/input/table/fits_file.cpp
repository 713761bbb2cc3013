#include "ringwalk/input/table/fits_file.hpp"

#include <fitsio.h>
#include <fmt/format.h>

#include <array>
#include <limits>

#include "ringwalk/error.hpp"

namespace ringwalk::table {
namespace {

struct Card {
  std::string value, comment;  // empty if the key is absent
};

Card card(fitsfile* file, const std::string& key) {
  std::array<char, FLEN_VALUE> value{};
  std::array<char, FLEN_COMMENT> comment{};
  int status = 0;
  fits_read_key_str(file, key.c_str(), value.data(), comment.data(), &status);
  return {value.data(), comment.data()};
}

// As the header promises them; a double, since it may promise anything.
double data_bytes(fitsfile* file, int& status) {
  int bits = 0;
  int axes = 0;
  fits_read_key(file, TINT, "BITPIX", &bits, nullptr, &status);
  fits_read_key(file, TINT, "NAXIS", &axes, nullptr, &status);
  double bytes = axes == 0 ? 0 : std::abs(bits / 8);
  for (int axis = 1; axis <= axes && status == 0; ++axis) {
    double length = 0;
    fits_read_key(file, TDOUBLE, fmt::format("NAXIS{}", axis).c_str(), &length, nullptr, &status);
    bytes *= length;
  }
  return bytes;
}

}  // namespace

std::unique_lock<std::mutex> lock_cfitsio() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

bool is_fits(std::string_view bytes) { return bytes.starts_with("SIMPLE  ="); }

struct FitsFile::Handle {
  std::unique_lock<std::mutex> lock = lock_cfitsio();
  std::string bytes;
  std::size_t length = 0;  // of the file
  // CFITSIO keeps the addresses of these two.
  void* memory = nullptr;
  std::size_t padded_length = 0;
  fitsfile* file = nullptr;

  ~Handle() {
    int ignored = 0;
    if (file != nullptr) fits_close_file(file, &ignored);
  }
};

FitsFile::FitsFile(std::string bytes, std::string path)
    : path_(std::move(path)), handle_(std::make_unique<Handle>()) {
  // CFITSIO reads whole blocks, and does not see where memory ends within one.
  constexpr std::size_t block = 2880;
  Handle& h = *handle_;
  h.length = bytes.size();
  h.padded_length = (h.length + block - 1) / block * block;
  h.bytes = std::move(bytes);
  h.bytes.resize(h.padded_length + block);
  h.memory = h.bytes.data();
  int status = 0;
  fits_open_memfile(&h.file, "table", READONLY, &h.memory, &h.padded_length, 0, nullptr, &status);
  check(status);

  for (int kind = IMAGE_HDU, number = 0; status == 0; ++number) {
    if (data_bytes(h.file, status) > 0) {
      parts_.push_back({number, keyword("EXTNAME"), kind != IMAGE_HDU});
    }
    fits_movrel_hdu(h.file, 1, &kind, &status);
  }
  if (parts_.empty() && status != END_OF_FILE) check(status);
}

FitsFile::~FitsFile() = default;

void FitsFile::check(int status) const {
  if (status == 0) return;
  std::array<char, FLEN_STATUS> reason{};
  fits_get_errstatus(status, reason.data());
  throw InputError(
      fmt::format("{}: is cut short or damaged ({}); save or copy it again", path_, reason.data()));
}

void FitsFile::select(const Part& part) {
  int status = 0;
  LONGLONG start = 0;
  fits_movabs_hdu(handle_->file, part.number + 1, nullptr, &status);
  fits_get_hduaddrll(handle_->file, nullptr, &start, nullptr, &status);
  const double end = static_cast<double>(start) + data_bytes(handle_->file, status);
  check(status == 0 && end > static_cast<double>(handle_->length) ? END_OF_FILE : status);
}

std::string FitsFile::keyword(const std::string& key) const {
  return card(handle_->file, key).value;
}

std::size_t FitsFile::rows() const {
  int status = 0;
  LONGLONG count = 0;
  check(fits_get_num_rowsll(handle_->file, &count, &status));
  return count;
}

std::vector<FitsFile::Column> FitsFile::columns() const {
  int status = 0;
  int count = 0;
  check(fits_get_num_cols(handle_->file, &count, &status));
  std::vector<Column> found;
  for (int column = 1; column <= count; ++column) {
    int type = 0;
    LONGLONG repeat = 0;
    LONGLONG width = 0;
    check(fits_get_coltypell(handle_->file, column, &type, &repeat, &width, &status));
    const bool real = type >= TBYTE && type != TLOGICAL && type != TSTRING && type <= TDOUBLE;
    const Card name = card(handle_->file, fmt::format("TTYPE{}", column));
    found.push_back({name.value, name.comment, keyword(fmt::format("TUNIT{}", column)),
                     real ? rows() * repeat : 0});
  }
  return found;
}

std::vector<std::size_t> FitsFile::image_shape() const {
  int status = 0;
  int axes = 0;
  check(fits_get_img_dim(handle_->file, &axes, &status));
  std::vector<LONGLONG> lengths(axes);
  check(fits_get_img_sizell(handle_->file, axes, lengths.data(), &status));
  return {lengths.rbegin(), lengths.rend()};
}

void FitsFile::read_column(std::size_t column, std::span<double> values) const {
  double undefined = std::numeric_limits<double>::quiet_NaN();
  int any_undefined = 0;
  int status = 0;
  check(fits_read_col(handle_->file, TDOUBLE, static_cast<int>(column) + 1, 1, 1,
                      std::ssize(values), &undefined, values.data(), &any_undefined, &status));
}

void FitsFile::read_image(std::span<double> values) const {
  double undefined = std::numeric_limits<double>::quiet_NaN();
  int any_undefined = 0;
  int status = 0;
  check(fits_read_img(handle_->file, TDOUBLE, 1, std::ssize(values), &undefined, values.data(),
                      &any_undefined, &status));
}

}  // namespace ringwalk::table
