#pragma once

#include <crosspoint/rtl_models/packet.hpp>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "rtl_models/unslotted/urgency.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// What the inputs hold, counted from their storage, for the testbench to audit.
struct packet_inventory {
    std::uint64_t packets = 0;
    tick arrivals = 0;  ///< Their sum, modulo 2^64.
};

/// An input's queue. The head keeps its place until its transfer ends.
class alignas(64) packet_queue {
public:
    packet_queue(const packet_switch_config& config, unsigned port)
        : capacity_(config.buffer ? *config.buffer : ~std::size_t{0}),
          ring_(4),
          order_(config.within_input),
          stream_(config.seed, "input-order", port),
          is_urgent_(config) {}

    /// The reference stays valid, for waveforms.
    [[nodiscard]] const std::size_t& size() const { return size_; }
    [[nodiscard]] const packet& head() const { return ring_[first_]; }

    /// False if the queue is full and the packet is lost.
    bool push(const packet& arrival) {
        if (size_ == capacity_) return false;
        if (order_ == input_order::priority && size_ > 0 && is_urgent_(arrival)) [[unlikely]] {
            urgent_.push_back(arrival);
        } else {
            if (in_ring_ > mask_) [[unlikely]]
                grow();
            at(in_ring_++) = arrival;
        }
        ++size_;
        return true;
    }

    void pop() {
        --size_;
        // An empty ring starts again, so that a short queue stays within one line of the cache.
        first_ = support::either<std::size_t>(--in_ring_ > 0, (first_ + 1) & mask_, 0);
        if (order_ != input_order::first_come && size_ > 0) [[unlikely]]
            choose_head();
    }

    void count_into(packet_inventory& held) const {
        held.packets += in_ring_ + urgent_.size();
        for (std::size_t place = 0; place < in_ring_; ++place)
            held.arrivals += ring_[(first_ + place) & mask_].arrival;
        for (const packet& waiting : urgent_) held.arrivals += waiting.arrival;
    }

private:
    packet& at(std::size_t place) { return ring_[(first_ + place) & mask_]; }

    [[gnu::noinline]] void choose_head() {
        if (order_ == input_order::random) {
            std::swap(at(0), at(stream_.below(static_cast<std::uint32_t>(in_ring_))));
        } else if (!urgent_.empty()) {
            first_ = (first_ - 1) & mask_;
            ++in_ring_;
            at(0) = urgent_.front();
            urgent_.pop_front();
        }
    }

    void grow() {
        std::rotate(ring_.begin(), ring_.begin() + static_cast<std::ptrdiff_t>(first_),
                    ring_.end());
        first_ = 0;
        ring_.resize(2 * ring_.size());
        mask_ = ring_.size() - 1;
    }

    std::size_t capacity_;
    std::vector<packet> ring_;
    std::size_t mask_ = ring_.size() - 1;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
    std::size_t in_ring_ = 0;
    input_order order_;
    traffic::random_stream stream_;
    urgency is_urgent_;
    std::deque<packet> urgent_;  ///< Those that wait; an urgent head is in the ring.
};

}  // namespace crosspoint::rtl
