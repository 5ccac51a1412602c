#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/tb/result.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rtl_models/unslotted/packet_queue.hpp"
#include "tb/measure/digest.hpp"

namespace crosspoint::tb {

/// The time integrals of the inputs' queue lengths, summed over the inputs, in packets and ticks.
struct queue_areas {
    double packets = 0;
    double squares = 0;
};

/// Follows an unslotted switch from its ports alone, and checks the invariants against `rules`.
/// Events come in time order; within a tick in any order, except that a drop follows its arrival
/// and that tick's departures.
class packet_scoreboard {
public:
    explicit packet_scoreboard(const rtl::packet_switch_config& rules);

    void offered(const rtl::packet& arrival) {
        ++catch_up(arrival.input, arrival.arrival).packets;
        ++counts_.offered;
    }

    void dropped(const rtl::packet& lost);

    void departed(const rtl::packet_transfer& done) {
        input_account& input = catch_up(done.head.input, done.end);
        // The head appears when the packet before it has left, or when it arrives if that is later.
        const bool in_turn = ((done.head.arrival >= input.last_arrival) | !keeps_order_) &
                             (done.since == std::max(done.head.arrival, input.last_end));
        if ((input.packets == 0) | !in_turn | (done.start < done.since)) [[unlikely]]
            diagnose(done, input);
        check_output(done);
        --input.packets;
        input.last_arrival = done.head.arrival;
        input.last_end = done.end;
        ++counts_.delivered;
        delays_ += done.end - done.head.arrival;
        digest_ += hash(done.end, done.head, false);
    }

    [[nodiscard]] std::uint64_t backlog() const {
        return counts_.offered - counts_.delivered - counts_.lost;
    }
    [[nodiscard]] bool is_broken() const { return broken_; }

    /// The longest that any input's queue has been for some time, since `restart_peak`.
    [[nodiscard]] std::int64_t peak() const { return peak_; }
    void restart_peak() { peak_ = 0; }

    /// Since the last call.
    queue_areas take_areas(rtl::tick now);

    /// Compares with what the switch `held`, and writes the digest, counts and invariants.
    void audit(rtl::tick now, rtl::packet_inventory held, run_record& record);

private:
    enum rule {
        conservation,
        legal_matching,
        queue_order,
        grant_order,
        buffer_size,
        littles_law,
        rule_count
    };

    struct input_account {
        std::int64_t packets = 0;
        rtl::tick changed = 0;
        rtl::tick last_arrival = 0;  // Of the last packet to leave.
        rtl::tick last_end = 0;
    };
    struct output_account {  // Of the last transfer to end.
        rtl::tick since = 0;
        rtl::tick start = 0;
        rtl::tick end = 0;
    };

    static std::uint64_t hash(rtl::tick now, const rtl::packet& which, bool is_drop) {
        return digest_event(digest_time(now, is_drop) + (which.input << 16 | which.output),
                            which.arrival);
    }

    input_account& catch_up(unsigned port, rtl::tick now) {
        input_account& input = inputs_[port];
        const auto elapsed = static_cast<std::int64_t>(now - std::exchange(input.changed, now));
        if (input.packets > peak_ && elapsed > 0) [[unlikely]]
            note_peak(port, now);
        const double area = static_cast<double>(input.packets) * static_cast<double>(elapsed);
        areas_.packets += area;
        areas_.squares += area * static_cast<double>(input.packets);
        exact_area_ +=
            static_cast<std::uint64_t>(input.packets) * static_cast<std::uint64_t>(elapsed);
        return input;
    }

    void check_output(const rtl::packet_transfer& done) {
        output_account& last = outputs_[done.head.output];
        const bool overtook = ((done.since < last.since) & (done.start > last.start)) |
                              ((done.since > last.since) & (done.start < last.start));
        if (overtook & serves_first_blocked_) [[unlikely]]
            violate(grant_order, done, "it was not served in the order of blocking");
        if (planes_ == 1 ? done.start < last.end : !takes_free_plane(done)) [[unlikely]]
            violate(legal_matching, done, "the output had no free plane");
        last = {done.since, done.start, done.end};
    }

    bool takes_free_plane(const rtl::packet_transfer& done);
    void diagnose(const rtl::packet_transfer& done, const input_account& input);
    void note_peak(unsigned port, rtl::tick now);
    void overfilled(unsigned port, rtl::tick now);
    void violate(rule broken, const rtl::packet_transfer& done, std::string_view problem);
    void violate(rule broken, std::string violation);

    std::int64_t capacity_;
    std::int64_t peak_ = 0;  // Never above `capacity_`.
    unsigned planes_;
    bool serves_first_blocked_;
    bool keeps_order_;
    std::vector<input_account> inputs_;
    std::vector<output_account> outputs_;
    std::vector<rtl::tick> plane_ends_;  // By output, ascending.
    cell_counts counts_;
    queue_areas areas_;
    rtl::tick exact_area_ = 0;  // Modulo 2^64, as is the next.
    rtl::tick delays_ = 0;
    std::uint64_t digest_ = 0;
    bool broken_ = false;
    std::array<std::string, rule_count> violations_;
};

}  // namespace crosspoint::tb
