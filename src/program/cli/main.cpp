// The program: starts MPI, runs one command, and turns errors into one message and a status.
#include <mpi.h>

#include <csignal>
#include <cstdio>
#include <exception>

#include "program/cli/command_line.hpp"
#include "program/cli/signals.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/kernels/target.hpp"

namespace ringwalk::cli {
namespace {

Status run(const Context& context, const Information& information) {
  context.print(information.text);
  return Status::done;
}

void report(const std::exception& error) { std::fprintf(stderr, "ringwalk: %s\n", error.what()); }

Status run_command_line(int argc, const char* const* argv, Stopwatch since_start) {
  const Communicator world(MPI_COMM_WORLD);
  try {
    const CommandLine line = parse_command_line(argc, argv);
    if (!std::holds_alternative<GenerateArguments>(line.command)) release_stop_signals();
    if (line.vector_target) world.together([&] { use_vector_target(*line.vector_target); });
    return std::visit(
        [&](const auto& command) {
          return run({world, line.quiet, since_start}, command);
        },
        line.command);
  } catch (const InputError& error) {  // these two reach all ranks together
    if (world.rank() == 0) report(error);
    return Status::bad_input;
  } catch (const RunError& error) {
    if (world.rank() == 0) report(error);
    return Status::failed;
  }
}

void prepare_process() {
  catch_stop_signals();           // a scheduler's warning may come before MPI is up
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size limit then shows as a failed write
}

}  // namespace
}  // namespace ringwalk::cli

int main(int argc, char** argv) {
  using ringwalk::cli::Status;
  const ringwalk::Stopwatch since_start;
  ringwalk::cli::prepare_process();
  int provided = 0;  // only the main thread calls MPI
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  Status status = Status::failed;
  try {
    status = ringwalk::cli::run_command_line(argc, argv, since_start);
  } catch (const std::exception& error) {  // on this rank alone, so the others must be ended
    ringwalk::cli::report(error);
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(status));
  }
  MPI_Finalize();
  return static_cast<int>(status);
}
