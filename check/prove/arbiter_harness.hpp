#pragma once

#include <optional>

#include "check/prove/session.hpp"
#include "check/prove/symbolic_device.hpp"
#include "check/sequence.hpp"

namespace crosspoint::check::prove {

/// A design whose grants are compared with those of the one under proof.
struct twin_design {
    const designs::rtl_design& design;
    const netlist& gates;
};

/// Whether two designs can be given the same words, and the same numbers of `[vary]`.
bool share_data(const contract& first, const contract& second);
bool share_varied(const contract& first, const contract& second);

/// An arbiter or a scheduler among requesters that do anything its contract allows. This is
/// check::handshake in logic, and its words have the meaning that they have there.
///
/// The free inputs are what the requesters want, as in a replay file, and the handshake's rules are
/// logic between those and the pins. So nothing is assumed, and no two rules can contradict.
class arbiter_harness {
public:
    arbiter_harness(const designs::rtl_design& design, const netlist& gates,
                    const std::optional<twin_design>& twin, circuit& logic);

    /// With its loop that many times.
    [[nodiscard]] sequence sequence_of(const witness& found, std::size_t rounds) const;
    /// Throws `unprovable` unless the bench and Verilator give the same pins along that path.
    void hold_to(device& verilated, const trace& path) const;

    const contract& terms;
    memory regs;
    word wanted;
    symbolic_stimulus applied;
    symbolic_answer shown;
    word twin_grant;

    net gap;
    word more;  ///< The ports whose next beat does not end its packet.

    word answered, eligible, granted, allowed, held, served, winners, owners;
    net is_free, unhindered;

private:
    void request();
    void show_beats();
    void receive();
    void apply_hold_rule();
    [[nodiscard]] step step_in(const playback& played) const;

    word unserved_, releasing_, waiting_;
};

}  // namespace crosspoint::check::prove
