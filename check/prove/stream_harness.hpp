#pragma once

#include <vector>

#include "check/prove/symbolic_model.hpp"
#include "check/streams/script.hpp"
#include "designs/streams/stream_design.hpp"

namespace crosspoint::check::prove {

/// A switch is a black box, so a monitor knows a beat only by a mark in the lowest bits of its
/// data.
enum class marking {
    none,
    /// Bit 0 is a colour of the beat's input. Without `out-last`, bit 1 is its `last`.
    by_input,
    /// One beat, which may be any, differs from all others in bit 0.
    one_beat,
    /// The two halves of that: bit 0 of the one beat is low, or it is high.
    one_low_beat,
    one_high_beat,
    /// Bit 0 is high in that beat alone, and bit 1 in the later beats of its flow.
    one_beat_and_later,
};

/// A switch between sources and sinks that do anything the handshake allows. Those rules are built
/// into the sources, not assumed of free inputs, so they cannot contradict each other.
class stream_harness {
public:
    struct source {
        net valid{}, last{};
        word output{}, data{};
        net was_held{};  ///< It still offers the beat of the cycle before.
        net was_in_packet{};
        net begins{};  ///< It offers a new beat.
        net accepted{};
    };
    struct sink {
        net valid{}, ready{}, last{};
        word data{};

        [[nodiscard]] net takes() const { return valid & ready; }
    };

    /// How many bits of data a marking needs.
    static unsigned bits_for(marking marks, const designs::switch_terms& terms);
    static bool can_carry(marking marks, const designs::switch_terms& terms);

    stream_harness(const proof_subject& subject, const designs::stream_design& design,
                   marking marks, circuit& logic);

    /// With `spell_out`, the script gives the data and the idle pins too. Otherwise it uses tags.
    [[nodiscard]] streams::script script_of(const trace& path, bool spell_out) const;
    /// Throws `unprovable` unless Verilator gives the same answers along that path.
    void hold_to(designs::stream_device& device, const trace& path) const;

    memory regs;
    std::vector<source> sources;
    std::vector<sink> sinks;

    /// Of the one marked beat.
    word marks_now;  ///< By input: it is offered for the first time.
    word marked_output, marked_data;
    net marked_last;

private:
    void make_sources();
    void mark(marking marks);
    void connect(symbolic_model& model, const designs::stream_design& design);
    void pass_round_a_direct_switch();

    const designs::switch_terms& terms_;
    word ready_pins_;
};

}  // namespace crosspoint::check::prove
