// The all-to-all that turns "my modes of all rows" into "all modes of my rows".
#pragma once

#include <fftw3.h>

#include <complex>
#include <cstdint>

#include "ringwalk/parallel/communicator.hpp"
#include "ringwalk/parallel/huge_pages.hpp"

namespace ringwalk {

class Transpose {
 public:
  /// The memory for messages of this many complex numbers between any two of `ranks` ranks.
  static std::int64_t bytes(int ranks, std::int64_t message_size);

  Transpose(int ranks, std::int64_t message_size);
  Transpose(const Transpose&) = delete;
  Transpose& operator=(const Transpose&) = delete;
  ~Transpose();

  /// Collective. Apart from the constructor, so that ranks can first agree that all have the
  /// memory.
  void connect(const Communicator& group);

  std::complex<double>* message_to(int rank) { return outgoing_ + rank * message_size_; }
  const std::complex<double>* message_from(int rank) { return incoming_ + rank * message_size_; }

  /// Collective. Spoils the outgoing messages.
  void exchange();

 private:
  std::int64_t message_size_;
  HugePages memory_;  // the system pins every page of a message that it copies between ranks
  std::complex<double>* outgoing_;
  std::complex<double>* incoming_;
  fftw_plan plan_ = nullptr;  // a single rank needs none
};

}  // namespace ringwalk
