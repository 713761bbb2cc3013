#include "ringwalk/parallel/communicator.hpp"

#include <array>
#include <new>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

void check(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw RunError("MPI failed: " + std::string(text.data(), length));
}

struct Failure {
  std::string kind = "run";
  std::string key;
  std::string message;
};

Failure describe(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& e) {
    return {"input", e.key(), e.what()};
  } catch (const std::bad_alloc&) {
    return {"run", "",
            "out of memory; use more ranks or nodes ('ringwalk plan' predicts the need)"};
  } catch (const std::exception& e) {
    return {"run", "", e.what()};
  } catch (...) {
    return {"run", "", "an exception of unknown type"};
  }
}

}  // namespace

bool mpi_finalised() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  return finalised != 0;
}

Communicator::Communicator(MPI_Comm parent) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) throw RunError("MPI is not initialised; call MPI_Init first");
  if (mpi_finalised()) throw RunError("MPI is finalised already");
  if (parent == MPI_COMM_NULL) throw InputError("the communicator is MPI_COMM_NULL");
  check(MPI_Comm_dup(parent, &comm_));
}

Communicator::Communicator(const Communicator& parent, int group) {
  check(MPI_Comm_split(parent.get(), group, parent.rank(), &comm_));
}

Communicator::~Communicator() {
  if (!mpi_finalised()) MPI_Comm_free(&comm_);
}

int Communicator::rank() const {
  int rank = 0;
  check(MPI_Comm_rank(comm_, &rank));
  return rank;
}

int Communicator::size() const {
  int size = 0;
  check(MPI_Comm_size(comm_, &size));
  return size;
}

std::int64_t Communicator::broadcast(std::int64_t value) const {
  check(MPI_Bcast(&value, 1, MPI_INT64_T, 0, comm_));
  return value;
}

std::string Communicator::broadcast(std::string text, int root) const {
  auto length = static_cast<int>(text.size());
  check(MPI_Bcast(&length, 1, MPI_INT, root, comm_));
  text.resize(length);
  check(MPI_Bcast(text.data(), length, MPI_CHAR, root, comm_));
  return text;
}

void Communicator::sum(std::span<double> values) const {
  check(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                      MPI_SUM, comm_));
}

std::int64_t Communicator::min(std::int64_t value) const {
  check(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MIN, comm_));
  return value;
}

double Communicator::max(double value) const {
  check(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm_));
  return value;
}

void Communicator::barrier() const { check(MPI_Barrier(comm_)); }

bool Communicator::agree(const std::exception_ptr& error, bool flag) const {
  // One reduction tells all: a failing rank's number lies below both other answers.
  const int flagged = size();
  int lowest = error ? rank() : (flag ? flagged : flagged + 1);
  check(MPI_Allreduce(MPI_IN_PLACE, &lowest, 1, MPI_INT, MPI_MIN, comm_));
  if (lowest >= flagged) return lowest == flagged;

  Failure failure = lowest == rank() ? describe(error) : Failure{};
  for (std::string* part : {&failure.kind, &failure.key, &failure.message})
    *part = broadcast(*part, lowest);
  if (failure.kind == "input") throw InputError(failure.key, failure.message);
  throw RunError(failure.message);
}

}  // namespace ringwalk
