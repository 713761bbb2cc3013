#include "ringwalk/input/table/archive.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::table {
namespace {

constexpr std::string_view gzip_mark = "\x1F\x8B";
constexpr int gzip_stream = MAX_WBITS + 16;
constexpr int bare_stream = -MAX_WBITS;

// Stops once it has more than `limit` bytes, so a small file cannot fill the memory.
std::string inflated(std::string_view packed, int kind, std::size_t limit,
                     const std::string& path) {
  z_stream stream{};
  if (inflateInit2(&stream, kind) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::string chunk(1 << 16, '\0');
  while (bytes.size() <= limit) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = static_cast<uInt>(chunk.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) refuse_damaged(path);
    bytes.append(chunk, 0, chunk.size() - stream.avail_out);
    if (status == Z_OK) continue;
    // Gzipped files may be joined end to end.
    if (!packed.substr(packed.size() - stream.avail_in).starts_with(gzip_mark)) break;
    inflateReset(&stream);
  }
  return bytes;
}

// The records of a zip archive, whose numbers are little-endian.
struct Zip {
  std::string_view bytes;
  const std::string& path;

  [[nodiscard]] std::string_view part(std::size_t at, std::size_t size) const {
    if (at > bytes.size() || size > bytes.size() - at) refuse_damaged(path);
    return bytes.substr(at, size);
  }
  [[nodiscard]] std::size_t number(std::size_t at, std::size_t size) const {
    std::size_t value = 0;
    int shift = -8;
    for (const unsigned char byte : part(at, size)) value |= std::size_t{byte} << (shift += 8);
    return value;
  }
  // Of the file that the directory lists at `entry`.
  [[nodiscard]] std::string contents(std::size_t entry) const {
    const std::size_t header = number(entry + 42, 4);
    const std::size_t start = header + 30 + number(header + 26, 2) + number(header + 28, 2);
    const std::string_view packed = part(start, number(entry + 20, 4));
    const std::size_t size = number(entry + 24, 4);
    std::string plain = number(entry + 10, 2) == Z_DEFLATED
                            ? inflated(packed, bare_stream, size, path)
                            : std::string(packed.substr(0, size));
    if (crc32_z(0, reinterpret_cast<const Bytef*>(plain.data()), plain.size()) !=
        number(entry + 16, 4)) {
      refuse_damaged(path);
    }
    return plain;
  }
};

}  // namespace

std::string read_unpacked(const std::string& path, std::string_view what, std::size_t limit) {
  std::string bytes = read_file(path, what, limit);
  if (!bytes.starts_with(gzip_mark)) return bytes;
  bytes = inflated(bytes, gzip_stream, limit, path);
  if (bytes.size() > limit) refuse_size(path, what, limit);
  return bytes;
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

void refuse_workbook(std::string_view bytes, const std::string& path) {
  if (is_zip(bytes) || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(path + ": is a workbook or an archive; save one table from it as CSV");
  }
}

std::vector<Member> npz_members(std::string_view bytes, const std::string& path,
                                std::string_view what, std::size_t limit) {
  const Zip zip{bytes, path};
  const std::size_t end = bytes.rfind("PK\x05\x06");
  if (end == std::string_view::npos) refuse_damaged(path);
  std::vector<Member> members;
  std::size_t total = 0;
  std::size_t entry = zip.number(end + 16, 4);
  for (std::size_t left = zip.number(end + 10, 2); left > 0; --left) {
    if (zip.part(entry, 4) != "PK\x01\x02") refuse_damaged(path);
    const std::string_view name = zip.part(entry + 46, zip.number(entry + 28, 2));
    // macOS adds a file "._name" for each one that it packs, with that file's attributes.
    if (name.ends_with(".npy") && !name.substr(name.rfind('/') + 1).starts_with("._")) {
      total += std::max(zip.number(entry + 20, 4), zip.number(entry + 24, 4));
      if (total > limit) refuse_size(path, what, limit);
      members.push_back({std::string(name.substr(0, name.size() - 4)), zip.contents(entry)});
    }
    entry += 46 + name.size() + zip.number(entry + 30, 2) + zip.number(entry + 32, 2);
  }
  if (members.empty()) refuse_workbook(bytes, path);
  return members;
}

}  // namespace ringwalk::table
