#include "tb/unslotted/packet_scoreboard.hpp"

#include <fmt/core.h>

#include <limits>

namespace crosspoint::tb {
namespace {

std::string describe(rtl::tick now, unsigned input, std::string_view problem) {
    return fmt::format("time {}.{:06}, input {}: {}", now / rtl::ticks_per_transfer,
                       now % rtl::ticks_per_transfer, input, problem);
}

}  // namespace

packet_scoreboard::packet_scoreboard(const rtl::packet_switch_config& rules)
    : capacity_(rules.buffer ? *rules.buffer : std::numeric_limits<std::int64_t>::max()),
      planes_(std::min(rules.planes, rules.inputs)),
      serves_first_blocked_(rules.order == rtl::grant_order::first_blocked),
      keeps_order_(rules.within_input == rtl::input_order::first_come),
      inputs_(rules.inputs),
      outputs_(rules.outputs),
      plane_ends_(std::size_t{rules.outputs} * planes_) {}

void packet_scoreboard::dropped(const rtl::packet& lost) {
    input_account& input = catch_up(lost.input, lost.arrival);
    if (input.packets <= capacity_) {
        violate(buffer_size, describe(lost.arrival, lost.input,
                                      fmt::format("dropped, although its queue held only {}",
                                                  input.packets - 1)));
    }
    --input.packets;
    ++counts_.lost;
    digest_ += hash(lost.arrival, lost, true);
}

// Transfers are seen in the order of their ends. They fit on the planes if and only if each fits on
// the plane that became free last before its start.
bool packet_scoreboard::takes_free_plane(const rtl::packet_transfer& done) {
    const auto first = plane_ends_.begin() + std::ptrdiff_t{done.head.output} * planes_;
    auto plane = first + planes_;
    for (rtl::tick later = done.end; plane != first;) {
        later = std::exchange(*--plane, later);
        if (later <= done.start) return true;
    }
    return false;
}

void packet_scoreboard::diagnose(const rtl::packet_transfer& done, const input_account& input) {
    if (input.packets == 0) {
        violate(conservation, done, "it left an empty queue");
    } else if (done.start < std::max(input.last_end, done.head.arrival)) {
        violate(legal_matching, done, "it crossed before its input was free to send it");
    } else {
        violate(queue_order, done, "it did not follow the packet that arrived before it");
    }
}

void packet_scoreboard::note_peak(unsigned port, rtl::tick now) {
    if (inputs_[port].packets > capacity_) overfilled(port, now);
    peak_ = std::min(inputs_[port].packets, capacity_);
}

void packet_scoreboard::overfilled(unsigned port, rtl::tick now) {
    violate(buffer_size,
            describe(now, port,
                     fmt::format("its queue held {}, more than it can", inputs_[port].packets)));
}

void packet_scoreboard::violate(rule broken, const rtl::packet_transfer& done,
                                std::string_view problem) {
    violate(broken, describe(done.end, done.head.input,
                             fmt::format("a packet left for output {}, but {}", done.head.output,
                                         problem)));
}

void packet_scoreboard::violate(rule broken, std::string violation) {
    if (violations_[broken].empty()) violations_[broken] = std::move(violation);
    broken_ = true;
}

queue_areas packet_scoreboard::take_areas(rtl::tick now) {
    for (unsigned port = 0; port < inputs_.size(); ++port) catch_up(port, now);
    return std::exchange(areas_, {});
}

void packet_scoreboard::audit(rtl::tick now, rtl::packet_inventory held, run_record& record) {
    take_areas(now);
    if (held.packets != backlog()) {
        violate(conservation,
                fmt::format("{} packets came; {} were delivered, {} lost and {} are queued",
                            counts_.offered, counts_.delivered, counts_.lost, held.packets));
    }
    if (delays_ + held.packets * now - held.arrivals != exact_area_)
        violate(littles_law,
                "the packets' times in the switch do not add up to the backlog's integral");
    record.digest = digest_;
    record.counts = counts_;
    record.counts.queued = held.packets;
    constexpr std::array<const char*, rule_count> names{"conservation", "legal-matching",
                                                        "queue-order",  "grant-order",
                                                        "buffer-size",  "littles-law"};
    for (std::size_t index = 0; index < rule_count; ++index) {
        if (index == grant_order && !serves_first_blocked_) continue;
        record.invariants.push_back({names.at(index), violations_.at(index)});
    }
}

}  // namespace crosspoint::tb
