#pragma once

#include <crosspoint/rtl_models/packet.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace crosspoint::rtl {

/// What the inputs hold, counted from their storage, for the testbench to audit.
struct packet_inventory {
    std::uint64_t packets = 0;
    tick arrivals = 0;  ///< Their sum, modulo 2^64.
};

/// An input's FIFO. The head keeps its place until its transfer ends.
class packet_queue {
public:
    explicit packet_queue(std::optional<std::uint32_t> capacity)
        : capacity_(capacity ? *capacity : ~std::size_t{0}), ring_(4) {}

    /// The reference stays valid, for waveforms.
    [[nodiscard]] const std::size_t& size() const { return size_; }
    [[nodiscard]] const packet& head() const { return ring_[first_]; }

    /// False if the queue is full and the packet is lost.
    bool push(const packet& arrival) {
        if (size_ == capacity_) return false;
        if (size_ > mask_) [[unlikely]]
            grow();
        ring_[(first_ + size_++) & mask_] = arrival;
        return true;
    }

    void pop() {
        first_ = (first_ + 1) & mask_;
        --size_;
    }

    void count_into(packet_inventory& held) const {
        held.packets += size_;
        for (std::size_t place = 0; place < size_; ++place)
            held.arrivals += ring_[(first_ + place) & mask_].arrival;
    }

private:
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
};

}  // namespace crosspoint::rtl
