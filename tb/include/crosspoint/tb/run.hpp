#pragma once

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>

/// What the commands `run` and `solve` do, without printing. A failed verdict is a result, not an
/// error. Options that do not fit the scenario, and a bad trace or design, throw
/// std::invalid_argument; a file that cannot be written throws some std::exception that names it.
namespace crosspoint::tb {

/// How far a run has come.
struct run_progress {
    bool warming_up = true;
    std::uint64_t done = 0;      ///< Of this phase, in the fabric's unit of time.
    std::uint64_t expected = 0;  ///< The best guess of the phase's length.
};

/// None of these changes what is simulated.
struct run_options {
    std::filesystem::path vcd_file{};  ///< Needs the SystemC engine.
    std::uint64_t vcd_slots = 1000;    ///< The waveform covers this many, from reset.
    /// For the scheduler's requests.hex and grants.hex, which cover `readmemh_cycles` from reset.
    std::filesystem::path readmemh_folder{};
    std::uint64_t readmemh_cycles = 10'000;
    /// Called now and then, on the thread of the run.
    std::function<void(const run_progress&)> on_progress{};
    /// Once it is true the run stops, with `stop_reason::interrupted`.
    const std::atomic<bool>* interrupt = nullptr;
    bool pairs = false;  ///< Fills in `result::pairs`.
    /// Gives each port's row its mean and peak occupancy, and fills in `result::timelines`. A run
    /// of a trace does so anyway.
    bool occupancy = false;
    std::filesystem::path log_file{};  ///< For a CSV row for each packet, warm-up included.
};

/// Simulates, solves and compares. Runs on the fast engine may share a process between threads;
/// runs on SystemC may not, but can follow one another.
result run(const scenario& subject, const run_options& options = {});

/// The oracles alone. Throws analytical::solver_error if a model is too large or does not converge.
result solve(const scenario& subject);

}  // namespace crosspoint::tb
