#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>

#include "check/properties/service_monitor.hpp"
#include "check/properties/stream_monitor.hpp"
#include "check/time_limit.hpp"

namespace crosspoint::check {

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
    bench(const bench&) = delete;
    bench& operator=(const bench&) = delete;

    void power_up();
    void apply(const step& stimulus);
    /// From power-up, until the sequence ends, no property is left to fail, or time is up.
    void play(const sequence& stimulus, time_limit* limit = nullptr);

    /// Those that have not failed yet. Each property fails once, and is then left alone.
    [[nodiscard]] property_set watched() const { return card_.watched; }
    [[nodiscard]] const std::optional<violation>& failure(std::size_t property_index) const {
        return card_.failures[property_index];
    }
    [[nodiscard]] const premise_counts& premises() const { return card_.premises; }

    [[nodiscard]] std::uint64_t steps() const { return card_.steps; }
    [[nodiscard]] service_monitor& service() { return service_; }
    /// What was on the pins in the last step, unless that was a reset.
    [[nodiscard]] const handshake& requests() const { return handshake_; }
    [[nodiscard]] const answer& shown() const { return *shown_; }
    /// Since the last call.
    matching_tally take_tally() { return std::exchange(tally_, {}); }

private:
    void forget_requests();
    void check_conflicts(const answer& shown);
    void check_grantees(const answer& shown);
    void check_conservation();
    /// The first request that could be added to the grants, or `npos`.
    std::size_t complete_matching(std::size_t grants);

    const contract& terms_;
    device& design_;
    scorecard card_;
    handshake handshake_;
    service_monitor service_;
    stream_monitor stream_;
    matching_tally tally_;
    const answer* shown_ = nullptr;
    /// The requester that has each input and output in this step, or `npos`.
    std::vector<std::size_t> input_owner_, output_owner_;
    std::vector<std::size_t> free_outputs_;
};

}  // namespace crosspoint::check
