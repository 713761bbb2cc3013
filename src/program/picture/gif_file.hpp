// An animated GIF that loops, written a frame at a time.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "program/picture/image.hpp"

struct GifFileType;

namespace ringwalk {

/// Its palette holds the colour scale and some greys. Failures are thrown as RunError.
class GifFile {
 public:
  explicit GifFile(const std::string& path);
  GifFile(const GifFile&) = delete;
  GifFile& operator=(const GifFile&) = delete;
  ~GifFile();

  /// All frames have the size of the first.
  void add(const Image& frame);
  void close();

 private:
  void check(int status) const;
  void start(const Image& frame);
  std::uint8_t nearest(Colour colour);

  GifFileType* file_ = nullptr;
  std::vector<Colour> palette_;
  std::unordered_map<int, std::uint8_t> known_colours_;
};

}  // namespace ringwalk
