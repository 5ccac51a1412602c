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
/// an issue interval or is paused.
namespace crosspoint::designs {

enum class property {
    single_grant,
    grant_has_request,
    index_matches_grant,
    grant_held,
    work_conserving,
    non_idling,
    starvation_free,
    fair,
};

inline constexpr std::array<std::string_view, 8> property_names{
    "single-grant",    "grant-has-request", "index-matches-grant", "grant-held",
    "work-conserving", "non-idling",        "starvation-free",     "fair"};

using property_set = std::bitset<property_names.size()>;

constexpr std::size_t index_of(property which) {
    return static_cast<std::size_t>(which);
}

enum class hold_rule { none, while_requested, until_acknowledged };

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

    [[nodiscard]] std::size_t requesters() const { return std::size_t{inputs} * outputs; }
    [[nodiscard]] unsigned weight(std::size_t requester) const {
        return weights.empty() ? 1 : weights[requester];
    }

    /// The stated limit, or one that a design which picks at random exceeds with probability
    /// below e^-32: it serves a requester at least once in `requesters()` tries on average.
    [[nodiscard]] std::uint64_t max_wait() const;

    /// "3" for an arbiter's port 3, and "0>2" for input 0 asking for output 2.
    [[nodiscard]] std::string label(std::size_t requester) const;
    /// "port 3", or "input 0 for output 2".
    [[nodiscard]] std::string describe(std::size_t requester) const;
};

}  // namespace crosspoint::designs
