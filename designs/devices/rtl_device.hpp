#pragma once

#include <memory>
#include <optional>

#include "designs/devices/clocked_model.hpp"
#include "designs/devices/device.hpp"
#include "designs/devices/wiring.hpp"

namespace crosspoint::designs {

/// A user's RTL, compiled and wired, from which any number of devices can be made.
struct rtl_design {
    /// Throws std::invalid_argument if it does not compile or its ports do not fit the file.
    rtl_design(rtl_spec rtl, contract design_terms);

    rtl_spec spec;
    contract terms;
    compiled_design compiled;
    wiring wires;
};

/// Drives the pins of a Verilated design.
///
/// Cycle:    inputs change while the clock is low, outputs are read, then the clock rises.
/// Reset:    `reset_cycles` cycles with no request, and with ready and enable high.
/// Interval: a step is `interval_cycles` cycles, over which the request stays; `start` is high in
///           the first. A grant that comes within a step is the answer of the next.
class rtl_device final : public device {
public:
    rtl_device(std::shared_ptr<const rtl_design> design, std::uint64_t seed);

    void power_up() override;
    void reset() override;
    void set_side(const side_inputs& inputs) override;
    const answer& step(const requester_set& request, bool stall, bool pause) override;
    void record(std::ostream* out) override { pins_.record(out); }

    /// The first half of a step. It has no clock edge, so it may be repeated with other requests.
    const answer& offer(const requester_set& request);
    /// The second half. If `taken`, the grant is acknowledged.
    void finish_step(bool taken);

private:
    void drive(const wire& to, const requester_set& active);
    [[nodiscard]] bool is_valid(std::size_t lane) const;
    [[nodiscard]] std::uint64_t index_in(std::size_t lane) const;
    void read(answer& into);
    /// Holds the grant against the valid bits and the index.
    void qualify(answer& shown) const;
    void read_indices(answer& into) const;
    void read_stream(answer& into) const;

    std::shared_ptr<const rtl_design> design_;
    const wiring& wires_;
    clocked_model pins_;
    unsigned read_phase_;
    std::vector<std::uint64_t> words_;  ///< Of a set of requesters, on its way to or from the pins.
    /// With an interval, the outputs mean nothing until the first answer is due.
    unsigned unanswered_steps_ = 0;
    answer answer_, next_answer_;
};

}  // namespace crosspoint::designs
