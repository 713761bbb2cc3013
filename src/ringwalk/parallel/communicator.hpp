// An owned MPI communicator, with the few collectives that the project needs.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <exception>
#include <span>
#include <string>

namespace ringwalk {

/// Once it is, no MPI object can be made or freed.
bool mpi_finalised();

class Communicator {
 public:
  /// A duplicate of `parent`.
  explicit Communicator(MPI_Comm parent);
  /// The ranks of `parent` that pass the same group.
  Communicator(const Communicator& parent, int group);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] MPI_Comm get() const { return comm_; }
  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

  [[nodiscard]] std::int64_t broadcast(std::int64_t value) const;
  [[nodiscard]] std::string broadcast(std::string text, int root = 0) const;
  void sum(std::span<double> values) const;
  [[nodiscard]] std::int64_t min(std::int64_t value) const;
  [[nodiscard]] double max(double value) const;
  void barrier() const;

  /// If any rank brings an error, all ranks throw that of the lowest: an InputError as such, and
  /// anything else as a RunError. Otherwise returns whether any rank raised its flag.
  bool agree(const std::exception_ptr& error, bool flag = false) const;

  /// Runs `work`, which must not communicate, and fails on all ranks if it fails on any.
  void together(auto&& work) const { agree(attempt(work)); }

  /// As together(), for work that rank 0 does alone.
  void on_root(auto&& work) const { agree(rank() == 0 ? attempt(work) : nullptr); }

  /// What `work` throws, or null.
  static std::exception_ptr attempt(auto&& work) {
    try {
      work();
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
};

}  // namespace ringwalk
