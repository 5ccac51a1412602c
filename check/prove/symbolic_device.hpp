#pragma once

#include <vector>

#include "check/prove/symbolic_model.hpp"
#include "designs/devices/rtl_device.hpp"

namespace crosspoint::check::prove {

/// As designs::answer. A part that the design lacks is empty.
struct symbolic_answer {
    word grant;
    word stray_index;  ///< One bit.
    word unindexed;    ///< By requester.
    word valid;        ///< One bit, of an arbiter.
    word index;        ///< An arbiter's, as the set of the port that it names while valid.
    word data;         ///< The words of `data-out`, end to end.
};

/// What goes on the pins in a step.
struct symbolic_stimulus {
    word request, last;
    net stall, pause;
    std::vector<word> data, varied;
};

/// The counterpart of designs::rtl_device: it drives the same pins in the same order, so that one
/// step of the circuit is one step of the bench, however many cycles that takes.
class symbolic_device {
public:
    symbolic_device(const designs::rtl_design& design, const netlist& gates, circuit& logic);

    /// Whether a reset in mid-run can leave another state than the first reset does.
    [[nodiscard]] bool remembers_past_a_reset() const { return remembers_; }
    /// Call it once. `regs` has the reset of the step.
    symbolic_answer step(const memory& regs, const symbolic_stimulus& applied);

private:
    symbolic_answer read();
    void decode_indices(symbolic_answer& into, const word& valid);
    void finish_cycle(const symbolic_answer& shown, net taken);

    const designs::rtl_design& design_;
    const designs::wiring& wires_;
    proof_subject subject_;
    symbolic_model model_;
    bool remembers_ = false;
};

}  // namespace crosspoint::check::prove
