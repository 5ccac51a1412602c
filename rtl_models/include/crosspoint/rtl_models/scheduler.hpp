#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace crosspoint::rtl {

/// Sets the crossbar, one slot at a time. Both engines run the same object.
///
/// Timing:   `choose` is the combinational logic and may be called many times in a slot; `commit`
///           is the clock edge, and is called once, with the slot's last requests and choice.
/// Assumes:  requests of the size that it was made for, with `queues` filled in if it reads them.
/// Promises: each connection was requested, and no input or output is in two.
class scheduler {
public:
    virtual ~scheduler() = default;

    /// Appends this slot's connections to `chosen`, which starts empty. Changes no state.
    virtual void choose(const request_matrix& requests, matching& chosen) const = 0;
    /// Moves priorities and random streams on to the next slot.
    virtual void commit(const request_matrix& requests, const matching& chosen) = 0;

    /// Whether it needs the lengths and ages in its requests, which take time to gather.
    [[nodiscard]] virtual bool reads_queues() const { return false; }

    /// A copy in the same state. A module resets to the copy that it took when it was built.
    [[nodiscard]] virtual std::unique_ptr<scheduler> clone() const = 0;
    /// Moves any random streams to unrelated ones, so that copies can have independent futures.
    virtual void branch(std::uint64_t /*salt*/) {}
};

/// What a scheduler is built from.
struct scheduler_parameters {
    switch_size size;
    unsigned iterations = 1;          ///< Of the schedulers that iterate; at least 1.
    std::uint64_t seed = 1;           ///< Of the schedulers that draw.
    std::vector<unsigned> weights{};  ///< Of each input, for weighted round robin; 1 if empty.
};

/// A built-in by its name in `crosspoint list`. Throws std::invalid_argument for any other, for a
/// size out of range, and for `iterations` or `weights` that it cannot use.
std::unique_ptr<scheduler> make_scheduler(std::string_view name,
                                          const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
