// SIGTERM, SIGINT and SIGUSR1 as requests to stop.
#pragma once

namespace ringwalk::cli {

/// From now on these signals only set stop_requested().
void catch_stop_signals();

/// Lets them end the process again, and ends it now if one has come.
void release_stop_signals();

bool stop_requested();

}  // namespace ringwalk::cli
