#include "program/picture/gif_file.hpp"

#include <fcntl.h>
#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <utility>

#include "program/io/posix_file.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

constexpr int palette_bits = 7;  // an eighth would add much to the file and nothing to the eye
constexpr int frame_centiseconds = 12;

[[noreturn]] void throw_gif_error(int code) {
  const char* reason = GifErrorString(code);
  throw RunError(reason != nullptr ? reason : "GIFLIB failed");
}

}  // namespace

GifFile::GifFile(const std::string& path) {
  for (int grey = 0; grey <= 255; grey += 15) palette_.emplace_back().fill(grey);
  const int shades = (1 << palette_bits) - static_cast<int>(palette_.size());
  for (int i = 0; i < shades; ++i) palette_.push_back(colour_scale(i / (shades - 1.0)));

  const PosixFile created(path, O_WRONLY | O_CREAT);  // GIFLIB would let only its owner read it
  int code = 0;
  file_ = EGifOpenFileName(path.c_str(), false, &code);
  if (file_ == nullptr) throw_gif_error(code);
}

GifFile::~GifFile() {
  if (file_ != nullptr) EGifCloseFile(file_, nullptr);
}

void GifFile::add(const Image& frame) {
  if (file_->SWidth == 0) start(frame);
  const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, frame_centiseconds,
                                    NO_TRANSPARENT_COLOR};
  std::array<GifByteType, 4> extension{};
  EGifGCBToExtension(&timing, extension.data());
  check(EGifPutExtension(file_, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));

  check(EGifPutImageDesc(file_, 0, 0, frame.width(), frame.height(), false, nullptr));
  std::vector<GifPixelType> line(frame.width());
  for (int y = 0; y < frame.height(); ++y) {
    for (int x = 0; x < frame.width(); ++x) line[x] = nearest(frame.at(x, y));
    check(EGifPutLine(file_, line.data(), frame.width()));
  }
}

void GifFile::close() {
  int code = 0;
  if (EGifCloseFile(std::exchange(file_, nullptr), &code) != GIF_OK) throw_gif_error(code);
}

void GifFile::check(int status) const {
  if (status != GIF_OK) throw_gif_error(file_->Error);
}

void GifFile::start(const Image& frame) {
  std::vector<GifColorType> colours;
  for (const auto& [red, green, blue] : palette_) colours.push_back({red, green, blue});
  const ColorMapObject map{1 << palette_bits, palette_bits, false, colours.data()};
  EGifSetGifVersion(file_, true);
  check(EGifPutScreenDesc(file_, frame.width(), frame.height(), 8, 0, &map));

  const std::array<GifByteType, 3> loop_for_ever{1, 0, 0};
  check(EGifPutExtensionLeader(file_, APPLICATION_EXT_FUNC_CODE));
  check(EGifPutExtensionBlock(file_, 11, "NETSCAPE2.0"));
  check(EGifPutExtensionBlock(file_, loop_for_ever.size(), loop_for_ever.data()));
  check(EGifPutExtensionTrailer(file_));
}

std::uint8_t GifFile::nearest(Colour colour) {
  const auto [known, is_new] =
      known_colours_.try_emplace(colour[0] << 16 | colour[1] << 8 | colour[2]);
  if (is_new) {
    const auto distance = [&](const Colour& other) {
      int sum = 0;
      for (int i = 0; i < 3; ++i) sum += (colour[i] - other[i]) * (colour[i] - other[i]);
      return sum;
    };
    known->second = std::ranges::min_element(palette_, {}, distance) - palette_.begin();
  }
  return known->second;
}

}  // namespace ringwalk
