#include "program/cli/signals.hpp"

#include <atomic>
#include <csignal>

namespace ringwalk::cli {
namespace {

std::atomic<int> received = 0;  // a handler has no other way to speak

void handle_with(void (*handler)(int)) {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) std::signal(number, handler);
}

}  // namespace

void catch_stop_signals() {
  handle_with([](int number) { received = number; });
}

void release_stop_signals() {
  handle_with(SIG_DFL);
  if (stop_requested()) std::raise(received);
}

bool stop_requested() { return received != 0; }

}  // namespace ringwalk::cli
