#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <vector>

namespace crosspoint::rtl {

/// Throws std::invalid_argument, naming the member at fault.
const packet_switch_config& checked(const packet_switch_config& config);

/// How long an output's packets take. They are sent in the order of their grants, and one may start
/// on the line while it is still crossing, as the fabric is never the slower. So a packet's last
/// tick is known at its grant, and an unlimited buffer needs no storage however long it grows.
class output_timing {
public:
    output_timing(const packet_switch_config& config, unsigned port);

    [[nodiscard]] tick transfer_time(tick length) const { return scaled(length, transfer_scale_); }

    /// Fills in the transfer of the next packet to be granted.
    void time_transfer(const packet& head, tick since, tick start, packet_transfer& granted) {
        line_free_from_ = std::max(line_free_from_, start) + scaled(head.length, line_scale_);
        granted.end = start + transfer_time(head.length);
        granted.head = head;
        granted.since = since;
        granted.start = start;
        granted.sent = line_free_from_;
    }

private:
    static tick scaled(tick length, double scale) {
        if (scale == 1) return std::max<tick>(1, length);
        return std::max<tick>(1, nearest_tick(static_cast<double>(length) * scale));
    }

    double line_scale_;
    double transfer_scale_;
    tick line_free_from_ = 0;
};

/// An output's arbiter, planes and line. `choose` is pure and `commit` makes its choice a grant.
class alignas(64) output_port {
public:
    output_port(const packet_switch_config& config, unsigned port);

    /// The reference stays valid, for waveforms.
    [[nodiscard]] const unsigned& free_planes() const { return free_planes_; }

    /// Requests between two calls of `serve` are simultaneous, and may come in any order.
    void request(const packet_request& asking) {
        block(asking);
        if (++simultaneous_ > 1) sort_tie();
    }
    /// The short way for a request that comes alone while every plane is busy.
    void block(const packet_request& asking) { blocked_.push_back(asking); }
    void release(unsigned ended_transfers) { free_planes_ += ended_transfers; }

    /// Makes every grant that is possible now. Returns when to try again for lack of room, or 0.
    template <class Grant>
    tick serve(tick now, const Grant& grant) {
        simultaneous_ = 0;
        while (free_planes_ > 0 && first_ != blocked_.size()) {
            if (room_from_ > now) return room_from_;
            grant(commit(choose(), now));
        }
        return 0;
    }

    /// Grants a request. Also the short way for one that comes alone and finds a plane and room.
    packet_transfer admit(const packet& head, tick since, tick now) {
        --free_planes_;
        turn_ = head.input + 1;
        stream_.advance();
        packet_transfer granted;
        timing_.time_transfer(head, since, now, granted);
        if (capacity_) hold(granted);
        return granted;
    }

private:
    /// A position in `blocked_`.
    [[nodiscard]] std::size_t choose() const {
        return order_ == grant_order::first_blocked ? first_ : choose_out_of_order();
    }

    packet_transfer commit(std::size_t chosen, tick now) {
        const packet_request granted = blocked_[chosen];
        if (chosen != first_) {
            blocked_.erase(blocked_.begin() + static_cast<std::ptrdiff_t>(chosen));
        } else if (++first_ == blocked_.size() || 2 * first_ >= blocked_.size() + slack) {
            forget_granted();
        }
        return admit(granted.head, granted.since, now);
    }

    /// Inputs before the turn wrap around to the largest distances.
    [[nodiscard]] bool comes_first(const packet_request& a, const packet_request& b) const {
        return a.head.input - turn_ < b.head.input - turn_;
    }
    [[nodiscard]] std::size_t choose_out_of_order() const;
    void hold(const packet_transfer& granted);
    void sort_tie();
    void forget_granted();

    // In the order of blocking, from `first_` on. Those before it are removed several at a time.
    static constexpr std::size_t slack = 8;
    std::vector<packet_request> blocked_;
    std::size_t first_ = 0;
    unsigned simultaneous_ = 0;
    unsigned free_planes_;
    std::uint32_t turn_ = 0;
    grant_order order_;
    output_timing timing_;
    traffic::random_stream stream_;
    tick room_from_ = 0;  // The first tick at which another packet fits the buffer.
    std::optional<std::uint32_t> capacity_;
    std::deque<tick> leaving_;
};

}  // namespace crosspoint::rtl
