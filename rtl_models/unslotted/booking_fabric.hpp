#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "rtl_models/unslotted/near_timers.hpp"
#include "rtl_models/unslotted/output_port.hpp"
#include "rtl_models/unslotted/packet_queue.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// A quicker `packet_fabric`, with the same calls and the same transfers, for outputs that serve
/// in the order of blocking and always have room. Nothing that comes later can then move a head's
/// grant, so it is booked as soon as the head appears, and no output keeps a list.
class booking_fabric {
public:
    static bool suits(const packet_switch_config& config) {
        constexpr unsigned most_planes = 8;  // A booking looks at each.
        return config.order == grant_order::first_blocked && !config.output_buffer &&
               config.planes <= most_planes;
    }

    explicit booking_fabric(const packet_switch_config& config);

    /// Once in a long while nothing happens then.
    [[nodiscard]] tick next_event() const { return timers_.time(); }

    template <class Departed>
    void finish(const Departed& departed) {
        using support::either;
        const tick now = next_event();
        if (timers_.rings_early()) [[unlikely]]
            return begin_epoch(now);
        const unsigned input = timers_.timer();
        const bool has_head = end_transfer(input, departed);
        // An empty input books the spare output, which saves a branch that follows the traffic.
        const packet& head = inputs_[input].head();
        const unsigned output = either(has_head, head.output, spare_output_);
        const tick start = std::max(now, free_from_[output * planes_]);
        const tick end = start + outputs_[output].transfer_time(head.length);
        timers_.set(input, either(has_head, end, never));
        if (next_event() != now) [[likely]]
            return book(input, output, now, start);

        note_head(input, has_head);
        do {
            const unsigned other = timers_.timer();
            timers_.set(other, never);
            note_head(other, end_transfer(other, departed));
        } while (next_event() == now);
        settle(now);
    }

    /// False if the packet is lost.
    bool offer(const packet& arrival) {
        packet_queue& queue = inputs_[arrival.input];
        if (!queue.push(arrival)) return false;
        note_head(arrival.input, queue.size() == 1);
        return true;
    }

    [[gnu::always_inline]] void settle(tick now) {
        if (new_head_count_ == 0) return;
        if (new_head_count_ == 1) [[likely]] {
            book_head(new_heads_.front(), now);
        } else {
            book_together(now);
        }
        new_head_count_ = 0;
    }

    [[nodiscard]] packet_inventory held() const;

private:
    static constexpr tick never = ~tick{0};

    /// An output's booking.
    struct turn {
        tick start = 0;
        std::uint32_t input = ~std::uint32_t{0};  ///< Before the first, so that input 0 is next.
    };
    struct booking {
        packet_transfer transfer;
        turn before;  ///< At the same output.
    };

    /// Returns whether another head follows.
    template <class Departed>
    bool end_transfer(unsigned input, const Departed& departed) {
        inputs_[input].pop();
        const bool has_head = inputs_[input].size() > 0;
        departed(bookings_[input].transfer);
        return has_head;
    }

    void note_head(unsigned input, bool is_new) {
        new_heads_[new_head_count_] = input;
        new_head_count_ += is_new ? 1 : 0;
    }

    void book_head(unsigned input, tick now) {
        const unsigned output = inputs_[input].head().output;
        book(input, output, now, std::max(now, free_from_[output * planes_]));
        timers_.set(input, bookings_[input].transfer.end);
    }

    void book(unsigned input, unsigned output, tick now, tick start) {
        booking& made = bookings_[input];
        outputs_[output].time_transfer(inputs_[input].head(), now, start, made.transfer);
        made.before = latest_[output];
        latest_[output].start = start;
        latest_[output].input = input;
        tick* const planes = &free_from_[output * planes_];
        tick later = made.transfer.end;
        for (std::size_t plane = 1; plane < planes_; ++plane) {
            const tick other = planes[plane];
            planes[plane - 1] = support::either(other < later, other, later);
            later = support::either(other < later, later, other);
        }
        planes[planes_ - 1] = later;
    }

    [[gnu::noinline]] void book_together(tick now);
    [[gnu::noinline]] void begin_epoch(tick now);

    std::vector<packet_queue> inputs_;
    std::vector<booking> bookings_;  // By input.
    std::vector<output_timing> outputs_;
    std::vector<turn> latest_;     // By output.
    std::vector<tick> free_from_;  // Of each output's planes, rising.
    std::size_t planes_;
    unsigned spare_output_;
    std::vector<unsigned> new_heads_;
    std::size_t new_head_count_ = 0;
    std::vector<std::uint64_t> contenders_;  // Room for `book_together`.
    near_timers timers_;                     // An input's transfer ends.
};

}  // namespace crosspoint::rtl
