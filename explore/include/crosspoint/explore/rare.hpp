#pragma once

#include <crosspoint/tb/run.hpp>

#include <functional>

/// What `run --rare` does; docs/rare-loss.md has the method. Errors are those of tb::run.
namespace crosspoint::explore {

/// The work that `run_rare` may spend, and how to follow or stop it.
struct rare_options {
    /// The cap on the work of splitting, positive and finite. It counts steps, not time, so results
    /// repeat; 1 is some seconds of one core.
    double effort = 1;
    /// For the ordinary run that comes first. Its `interrupt` stops the splitting too.
    tb::run_options run{};
    /// Called with the share of the cap that is spent, from 0 to 1.
    std::function<void(double)> on_splitting{};
};

/// Like tb::run, but a loss too rare for that is estimated without bias by multilevel splitting, to
/// the scenario's `precision` if it states one, and else to 8%. The same seed gives the same
/// result. Where splitting is not needed or cannot help, as under overload, it returns the
/// ordinary run with a note that says why.
///
/// Throws std::invalid_argument unless the fabric is slotted, a buffer is finite, the scheduler is
/// a built-in, and the traffic goes on drawing random numbers.
tb::result run_rare(const tb::scenario& subject, const rare_options& options = {});

}  // namespace crosspoint::explore
