#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "check/prove/session.hpp"
#include "check/prove/words.hpp"

/// Waits and shares, for whatever has requesters: an arbiter, a scheduler, or a switch that holds
/// nothing.
namespace crosspoint::check::prove {

/// What happens to the requesters in a step. Each word has a bit for each of them.
struct contest {
    memory regs;
    word waits{};         ///< Its request stands, and is not served. A wait ends where this is low.
    word wins{};          ///< It is served, and that counts against its rivals.
    word loses{};         ///< It waits, and a rival wins.
    word idles{};         ///< It asks, and nobody is served though nothing is in the way.
    word stops_idling{};  ///< The count of such steps starts again.

    /// Whether each lost step is won by one that competes for the same single output.
    bool has_one_output = false;
    std::uint64_t max_wait = 0;
    std::uint64_t idle_limit = 0;
    std::vector<unsigned> weights{};  ///< Empty if they are equal.

    /// Whether two requesters, each given as a set of one, have been rivals that are due their
    /// shares since the step before, with the same others beside them.
    std::function<net(const word&, const word&)> are_steady_rivals{};
    /// The wins that count towards a share.
    word shares{};

    /// Set by `watch_turns`, for equal rivals at one output. It goes high if one wins twice over
    /// another that asked whenever anybody was served. A round robin never lets that happen, which
    /// is far easier to prove than any count, and bounds both waits and shares.
    std::optional<net> out_of_turn{};
    void watch_turns();
};

struct wait_evidence {
    /// The longest wait that Verilator has shown. The proof raises it.
    std::uint64_t& longest;
    /// The longest wait when Verilator plays a trace.
    std::function<std::uint64_t(const trace&)> measure;
    replayer replay;
};

/// Proves `starvation-free` with the exact worst wait, or finds a loop that starves a requester.
void add_starvation_goal(session& proofs, const contest& rivals, wait_evidence evidence);

/// Proves `fair` by a bound on how far one rival can get ahead of another.
void add_fairness_goal(session& proofs, const contest& rivals, replayer replay);

}  // namespace crosspoint::check::prove
