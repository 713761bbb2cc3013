// The processes that work together, and the few collectives that the project needs of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace ringwalk {

/// Free of MPI's headers, so that the engine also runs where there is no MPI. Every method but the
/// first two is collective.
class Ranks {
 public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// The ranks that pass the same group, in the same order, with messages of their own.
  [[nodiscard]] virtual std::unique_ptr<Ranks> split(int group) const = 0;
  /// How many of them share this one's memory.
  [[nodiscard]] virtual int on_this_node() const = 0;

  virtual void broadcast_bytes(std::span<std::byte> bytes, int root) const = 0;
  [[nodiscard]] virtual std::int64_t min(std::int64_t value) const = 0;
  virtual void sum(std::span<double> values) const = 0;
  /// Sends each rank in turn its count of `outgoing`, and receives likewise.
  virtual void exchange(const double* outgoing, std::span<const int> outgoing_counts,
                        double* incoming, std::span<const int> incoming_counts) const = 0;
  /// Returns a function that exchanges `count` doubles with every rank, and may spoil `outgoing`.
  [[nodiscard]] virtual std::function<void()> plan_all_to_all(double* outgoing, double* incoming,
                                                              std::int64_t count) const;

  [[nodiscard]] std::int64_t broadcast(std::int64_t value, int root = 0) const;
  [[nodiscard]] std::string broadcast(std::string text, int root = 0) const;

  /// Sends each rank its list, and returns those that came, by rank.
  [[nodiscard]] std::vector<std::vector<double>> exchange_lists(
      std::vector<std::vector<double>> lists) const;

  /// If any rank brings an error, all ranks throw that of the lowest: an InputError as such, and
  /// anything else as a RunError. Otherwise returns whether any rank raised its flag.
  bool agree(const std::exception_ptr& error, bool flag = false) const;

  /// Runs `work`, and fails on all ranks if it fails on any. It must not wait for another rank
  /// after anything that may fail on one alone.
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
};

/// A process on its own.
class Solo : public Ranks {
 public:
  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int size() const override { return 1; }
  [[nodiscard]] std::unique_ptr<Ranks> split(int /*group*/) const override {
    return std::make_unique<Solo>();
  }
  [[nodiscard]] int on_this_node() const override { return 1; }
  void broadcast_bytes(std::span<std::byte> /*bytes*/, int /*root*/) const override {}
  [[nodiscard]] std::int64_t min(std::int64_t value) const override { return value; }
  void sum(std::span<double> /*values*/) const override {}
  void exchange(const double* outgoing, std::span<const int> outgoing_counts, double* incoming,
                std::span<const int> incoming_counts) const override;
};

}  // namespace ringwalk
