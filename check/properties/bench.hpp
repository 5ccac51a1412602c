#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>

#include "check/properties/handshake.hpp"
#include "check/properties/share_monitor.hpp"
#include "check/properties/wait_monitor.hpp"
#include "check/vocabulary.hpp"

namespace crosspoint::check {

struct violation {
    std::uint64_t steps = 0;  ///< Since power-up, the failing one included.
    std::uint64_t cycle = 0;
    std::vector<std::size_t> requesters;
    std::string message;
};

/// How near the matchings came to maximal, over the steps with a request and no stall.
struct matching_tally {
    std::uint64_t steps = 0;
    std::uint64_t maximal_steps = 0;
    std::uint64_t grants = 0;
    std::uint64_t missed = 0;  ///< Further grants that a greedy pass could add.

    [[nodiscard]] double maximal_share() const {
        return static_cast<double>(maximal_steps) / static_cast<double>(steps);
    }
    [[nodiscard]] double filled_share() const {
        return static_cast<double>(grants) / static_cast<double>(grants + missed);
    }
};

/// Applies stimulus to a device and judges its answers. No property assumes an order of service.
/// The verdicts depend on the steps since `power_up` alone, so any failure can be replayed.
class bench {
public:
    bench(const contract& terms, device& design, property_set watched);

    void power_up();
    void apply(const step& stimulus);
    /// From power-up, until the sequence ends or no property is left to fail.
    void play(const sequence& stimulus);

    /// Those that have not failed yet. Each property fails once, and is then left alone.
    [[nodiscard]] property_set watched() const { return watched_; }
    [[nodiscard]] const std::optional<violation>& failure(std::size_t property_index) const {
        return failures_[property_index];
    }

    [[nodiscard]] std::uint64_t steps() const { return steps_; }
    [[nodiscard]] const wait_monitor& waits() const { return waits_; }
    [[nodiscard]] const share_monitor& shares() const { return shares_; }
    /// Since the last call.
    matching_tally take_tally() { return std::exchange(tally_, {}); }

private:
    [[nodiscard]] bool watches(property which) const { return watched_[index_of(which)]; }
    void fail(property which, std::vector<std::size_t> requesters, std::string message);
    void forget_requests();
    void check_conflicts(const answer& shown);
    void check_grantees(const answer& shown);
    void check_conservation(const requester_set& grant);
    void check_service(const step& stimulus);

    const contract& terms_;
    device& design_;
    property_set watched_;
    std::array<std::optional<violation>, property_names.size()> failures_;
    handshake handshake_;
    wait_monitor waits_;
    share_monitor shares_;
    matching_tally tally_;
    /// The requester that has each input and output in this step, or `npos`.
    std::vector<std::size_t> input_owner_, output_owner_;
    std::vector<std::size_t> free_outputs_;
    std::uint64_t steps_ = 0;
    std::uint64_t cycle_ = 0;
};

}  // namespace crosspoint::check
