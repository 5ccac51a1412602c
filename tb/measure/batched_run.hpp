#pragma once

#include <crosspoint/tb/result.hpp>

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "tb/measure/batch_series.hpp"
#include "tb/measure/simulation.hpp"

namespace crosspoint::tb {

/// The work of one slot, in port-slots.
std::uint64_t slot_cost(const scenario& subject);

/// Steps one simulation, and gathers its batches. It decides nothing: it stops where it is told to,
/// or where it cannot go on.
class batched_run {
public:
    /// `interrupt` may be null, and `on_step` empty.
    batched_run(const scenario& subject, simulation& model, const std::atomic<bool>* interrupt,
                std::function<void()> on_step = {});

    /// Begins a new phase: what came before was warm-up.
    void restart();
    /// Runs to the series' next checkpoint, or until the phase has lasted `limit`.
    void run_to_checkpoint(std::uint64_t limit, std::uint64_t backlog_limit);

    [[nodiscard]] simulation& model() const { return model_; }
    /// These three are of this phase.
    [[nodiscard]] const batch_series& series() const { return series_; }
    [[nodiscard]] std::uint64_t elapsed() const { return elapsed_; }
    [[nodiscard]] std::optional<stop_reason> ended() const { return ended_; }

    /// The violation of `starvation-free`, if there is one.
    [[nodiscard]] std::optional<std::string> starved_queue() const;
    /// Adds all that is not in the batches to a result with its estimates. It sets the duration.
    void finish(result& measured);

private:
    void run_batch(std::uint64_t length, std::uint64_t backlog_limit);

    simulation& model_;
    const measurement_plan& plan_;
    const std::atomic<bool>* interrupt_;
    std::function<void()> on_step_;
    std::uint64_t step_;  // Between looks at the interrupt and the backlog.
    batch_series series_;
    std::uint64_t elapsed_ = 0;
    std::optional<stop_reason> ended_;
};

}  // namespace crosspoint::tb
