#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "check/vocabulary.hpp"

namespace crosspoint::check {

/// Measures how many turns in a row a standing request loses. A turn is a step in which a rival
/// could win, and one did. So latency, stalls, held grants and idle cycles are not waiting.
class wait_monitor {
public:
    wait_monitor(std::size_t requesters, std::uint64_t limit);

    /// Ends all waits, as a reset does.
    void clear();
    /// Returns a requester that has now lost more turns than the limit.
    std::optional<std::size_t> observe(const requester_set& requested, const requester_set& served,
                                       bool is_turn);

    [[nodiscard]] std::uint64_t turn() const { return turn_; }
    /// The turn at which the oldest wait began; the present turn if nobody waits.
    [[nodiscard]] std::uint64_t oldest_start() const;
    /// Since construction, unfinished waits included.
    [[nodiscard]] std::uint64_t longest() const;

private:
    std::uint64_t limit_;
    requester_set waiting_, changed_;
    std::vector<std::uint64_t> start_;
    std::uint64_t turn_ = 0;
    std::uint64_t next_audit_ = 0;
    std::uint64_t longest_ = 0;
};

}  // namespace crosspoint::check
