#include "ringwalk/parallel/transpose.hpp"

#include <fftw3-mpi.h>

#include "ringwalk/error.hpp"

namespace ringwalk {

std::int64_t Transpose::bytes(int ranks, std::int64_t message_size) {
  const std::int64_t messages = ranks > 1 ? 2 * ranks : 1;
  const std::int64_t used = messages * message_size * std::int64_t{sizeof(std::complex<double>)};
  return divide_up(used, HugePages::page_bytes) * HugePages::page_bytes;
}

Transpose::Transpose(int ranks, std::int64_t message_size)
    : message_size_(message_size),
      memory_(bytes(ranks, message_size)),
      outgoing_(memory_.as<std::complex<double>>()),
      incoming_(outgoing_ + (ranks > 1 ? ranks * message_size : 0)) {}

Transpose::~Transpose() {
  // The plan holds a communicator, which cannot be freed once the caller has finalised MPI.
  if (plan_ != nullptr && !mpi_finalised()) fftw_destroy_plan(plan_);
}

void Transpose::connect(const Communicator& group) {
  const int ranks = group.size();
  if (ranks == 1) return;
  // A P×P matrix of whole messages, left locally transposed at both ends, so that FFTW only moves
  // data between ranks. Transposing element by element is several times slower.
  fftw_mpi_init();
  plan_ = fftw_mpi_plan_many_transpose(
      ranks, ranks, 2 * message_size_, 1, 1, reinterpret_cast<double*>(outgoing_),
      reinterpret_cast<double*>(incoming_), group.get(),
      FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT);
  if (plan_ == nullptr) throw RunError("FFTW could not plan the transpose");
}

void Transpose::exchange() {
  if (plan_ != nullptr) fftw_execute(plan_);
}

}  // namespace ringwalk
