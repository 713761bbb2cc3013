#include "ringwalk/parallel/transpose.hpp"

#include <fftw3-mpi.h>

#include "ringwalk/model/spectrum/fftw.hpp"

namespace ringwalk {
namespace {

// FFTW-MPI waits for other ranks while it plans, and so while it holds the planner's lock. If other
// threads communicate too, one that it waits for may be waiting for that lock on its own rank.
bool threads_may_communicate() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level == MPI_THREAD_MULTIPLE;
}

// The caller's fftw_cleanup() removes FFTW-MPI's algorithms, and fftw_mpi_init() adds them only
// once. fftw_mpi_cleanup() would let it add them again, but would ruin every plan made since.
bool fftw_mpi_works() {
  const std::scoped_lock lock(fftw::planner_mutex());
  fftw_mpi_init();
  double from = 0;
  double to = 0;
  fftw_plan trial = fftw_mpi_plan_transpose(1, 1, &from, &to, MPI_COMM_SELF, FFTW_ESTIMATE);
  if (trial == nullptr) return false;
  fftw_destroy_plan(trial);
  return true;
}

}  // namespace

std::function<void()> plan_transpose(const Communicator& group, double* outgoing, double* incoming,
                                     std::int64_t count) {
  const bool by_fftw = !threads_may_communicate() && fftw_mpi_works();
  if (group.min(by_fftw ? 1 : 0) == 0)
    return group.Ranks::plan_all_to_all(outgoing, incoming, count);

  // A P×P matrix of whole messages, left locally transposed at both ends, so that FFTW only moves
  // data between ranks. Transposing element by element is several times slower.
  const auto make = [&] {
    return fftw_mpi_plan_many_transpose(
        group.size(), group.size(), count, 1, 1, outgoing, incoming, group.get(),
        FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT);
  };
  // The plan holds a communicator, which cannot be freed once the caller has finalised MPI.
  const std::shared_ptr<fftw::Plan> plan(new fftw::Plan(fftw::plan(make)), [](fftw::Plan* owner) {
    if (!mpi_finalised()) delete owner;
  });
  return [plan] { fftw_execute(plan->get()); };
}

}  // namespace ringwalk
