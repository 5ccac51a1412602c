#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// What a design and its requesters owe each other, whatever the design is written in.
///
/// A *requester* is one bit of the request: input i asking for output j is bit i * outputs + j, and
/// an arbiter has one output. A *step* is one arbitration: one clock cycle, unless the design has
/// an issue interval or is paused. check/properties/handshake.hpp says when a grant *serves*.
namespace crosspoint::designs {

enum class property {
    single_grant,  ///< At most `grants` winners.
    grant_has_request,
    index_matches_grant,
    /// A grant stays until it is taken. So does an offer: a valid bit that is high in a stall, and
    /// the index and the word beside it. The port that is then served must have been on offer.
    grant_held,
    /// `grants` winners, or all who ask. Within a packet only its owner's requests count.
    work_conserving,
    non_idling,
    /// An arbitration is lost only if it serves a rival of the same class, with the first beat of a
    /// packet. A request must also not stand for `idle_limit()` free steps that serve nobody.
    starvation_free,
    fair,
    priority_order,  ///< No new grant passes over a more urgent request.
    packets_whole,   ///< Between a beat without `last` and one with it, no other port is served.
    data_intact,     ///< When a port is served, `data-out` is its word.
};

inline constexpr std::array<std::string_view, 11> property_names{
    "single-grant",    "grant-has-request", "index-matches-grant", "grant-held",
    "work-conserving", "non-idling",        "starvation-free",     "fair",
    "priority-order",  "packets-whole",     "data-intact"};

using property_set = std::bitset<property_names.size()>;

constexpr std::size_t index_of(property which) {
    return static_cast<std::size_t>(which);
}

enum class hold_rule { none, while_requested, until_acknowledged };

/// Where a valid/ready design stores words. With a buffer, a grant serves its request whatever
/// `ready` is, and `ready`, `grant-valid` and `data-out` are the stream that leaves the buffer.
enum class buffering {
    none,
    after_choice,
    at_inputs,  ///< Several ports may be served at once, and the choice comes later.
};

/// One number of an input under `[vary]`. It may take any value of its range in any step.
struct varied_number {
    std::string name;       ///< As "weight[2]".
    std::size_t input = 0;  ///< The numbers of one input share this.
    std::uint64_t least = 0, most = 0;
    std::uint64_t rest = 0;  ///< Its value in a fabric, and where a replay gives none.
    /// Shares are promised only while it is at rest. Otherwise they are promised while all numbers
    /// of its input are equal.
    bool is_pinned = false;
};

struct contract {
    bool is_scheduler = false;
    unsigned inputs = 1;
    unsigned outputs = 1;
    unsigned latency_steps = 0;
    hold_rule hold = hold_rule::none;
    bool requests_may_drop = true;
    bool can_stall = false;  ///< A grant may have to wait: for ready, an acknowledge or a release.
    bool can_pause = false;  ///< There is an enable.
    bool can_reset = true;
    std::uint64_t stated_max_wait = 0;  ///< In arbitrations lost; 0 if the file states none.
    std::vector<unsigned> weights;      ///< The promised shares; empty if they are equal.

    bool parks = false;                ///< A grant without its request means nothing.
    unsigned grants = 1;               ///< An arbiter's winners in one step.
    std::vector<unsigned> priorities;  ///< Each port's class, 0 the most urgent; or empty.
    /// A request is a beat. Its `last` and its word stay while it waits. Inside a packet the owner
    /// may leave gaps between beats, even if requests may not drop, and its grant may stay.
    bool has_last = false;

    // These are known once the RTL is compiled: see user_design::file().
    unsigned data_bits = 0;  ///< Of one port's word; 0 without `data-in`.
    std::vector<varied_number> varied;
    buffering buffer = buffering::none;
    unsigned buffer_words = 0;  ///< How many were accepted in one long stall.
    /// There is no `grant-valid`, but in a stall `data-out` shows the word that is on offer.
    bool offers_by_data = false;

    [[nodiscard]] std::size_t requesters() const { return std::size_t{inputs} * outputs; }
    [[nodiscard]] unsigned weight(std::size_t requester) const {
        return weights.empty() ? 1 : weights[requester];
    }
    /// The 64-bit pieces of one word.
    [[nodiscard]] std::size_t data_pieces() const { return (data_bits + 63) / 64; }

    /// The stated limit, or one that a design which picks at random exceeds with probability
    /// below e^-32: it serves a requester at least once in `requesters()` tries on average.
    [[nodiscard]] std::uint64_t max_wait() const;
    /// How many steps in a row may serve nobody, while a request stands and nothing stalls.
    [[nodiscard]] std::uint64_t idle_limit() const;

    /// "3" for an arbiter's port 3, and "0>2" for input 0 asking for output 2.
    [[nodiscard]] std::string label(std::size_t requester) const;
    /// "port 3", or "input 0 for output 2".
    [[nodiscard]] std::string describe(std::size_t requester) const;
};

}  // namespace crosspoint::designs
