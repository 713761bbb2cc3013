// Owners for FFTW's plans and aligned arrays.
#pragma once

#include <fftw3.h>

#include <array>
#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <type_traits>
#include <vector>

namespace ringwalk::fftw {

using Plan = std::shared_ptr<std::remove_pointer_t<fftw_plan>>;

/// A process has one FFTW planner, which is not thread-safe. Whoever makes or destroys a plan
/// holds this; executing a plan needs no lock.
std::mutex& planner_mutex();

/// Calls one of FFTW's planning functions under that lock.
Plan plan(const std::function<fftw_plan()>& make);

/// Starts on a cache line, and so suits every plan and every vector width.
template <class T>
class Array {
 public:
  Array() = default;
  explicit Array(std::int64_t size) : lines_(size * sizeof(T) / sizeof(Line) + 1) {}
  T* data() { return reinterpret_cast<T*>(lines_.data()); }
  T& operator[](std::int64_t i) { return data()[i]; }

 private:
  struct alignas(64) Line {
    std::array<T, 64 / sizeof(T)> values;
  };
  std::vector<Line> lines_;
};

inline fftw_complex* native(std::complex<double>* z) { return reinterpret_cast<fftw_complex*>(z); }

}  // namespace ringwalk::fftw
