#include "ringwalk/parallel/ranks.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>
#include <vector>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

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

std::function<void()> Ranks::plan_all_to_all(double* outgoing, double* incoming,
                                             std::int64_t count) const {
  return [=, this, counts = std::vector(size(), static_cast<int>(count))] {
    exchange(outgoing, counts, incoming, counts);
  };
}

std::int64_t Ranks::broadcast(std::int64_t value, int root) const {
  broadcast_bytes(std::as_writable_bytes(std::span(&value, 1)), root);
  return value;
}

std::string Ranks::broadcast(std::string text, int root) const {
  text.resize(broadcast(std::ssize(text), root));
  broadcast_bytes(std::as_writable_bytes(std::span(text)), root);
  return text;
}

std::vector<std::vector<double>> Ranks::exchange_lists(
    std::vector<std::vector<double>> lists) const {
  std::vector<double> sent(lists.size());
  for (std::size_t rank = 0; rank < lists.size(); ++rank)
    sent[rank] = static_cast<double>(lists[rank].size());
  std::vector<double> received(sent.size());
  const std::vector ones(sent.size(), 1);
  exchange(sent.data(), ones, received.data(), ones);

  const auto total = [](const std::vector<double>& sizes) {
    const double sum = std::reduce(sizes.begin(), sizes.end());
    if (sum > std::numeric_limits<int>::max())
      throw RunError("a rank would exchange over 2^31 pixels at once; select fewer rings");
    return static_cast<std::size_t>(sum);
  };
  std::vector<double> outgoing;
  std::vector<double> incoming;
  together([&] {
    outgoing.reserve(total(sent));
    for (std::vector<double>& list : lists) {
      outgoing.insert(outgoing.end(), list.begin(), list.end());
      list = std::vector<double>();
    }
    incoming.resize(total(received));
  });
  const std::vector<int> counts(received.begin(), received.end());
  exchange(outgoing.data(), std::vector<int>(sent.begin(), sent.end()), incoming.data(), counts);
  together([&] {
    outgoing = std::vector<double>();
    auto next = incoming.begin();
    for (std::size_t rank = 0; rank < lists.size(); next += counts[rank++])
      lists[rank].assign(next, next + counts[rank]);
  });
  return lists;
}

bool Ranks::agree(const std::exception_ptr& error, bool flag) const {
  // One reduction tells all: a failing rank's number lies below both other answers.
  const int flagged = size();
  const auto lowest = static_cast<int>(min(error ? rank() : (flag ? flagged : flagged + 1)));
  if (lowest >= flagged) return lowest == flagged;

  Failure failure = lowest == rank() ? describe(error) : Failure{};
  for (std::string* part : {&failure.kind, &failure.key, &failure.message})
    *part = broadcast(*part, lowest);
  if (failure.kind == "input") throw InputError(failure.key, failure.message);
  throw RunError(failure.message);
}

void Solo::exchange(const double* outgoing, std::span<const int> outgoing_counts, double* incoming,
                    std::span<const int> /*incoming_counts*/) const {
  std::copy_n(outgoing, outgoing_counts[0], incoming);
}

}  // namespace ringwalk
