#pragma once

#include <cstdint>
#include <deque>

namespace crosspoint::traffic {

/// A recorded packet, as it was offered to its input line.
struct offered_packet {
    std::uint64_t slot = 0;
    std::uint64_t place = 0;  ///< Its line in the file, or its number in a capture.
    std::uint32_t bytes = 0;
    std::uint16_t output = 0;
    std::uint8_t traffic_class = 0;

    bool operator==(const offered_packet&) const = default;
};

/// The packets that wait for one input line, first in, first out. An overloaded line holds most of
/// a trace, so all but the first are kept as differences, in about six bytes each.
class waiting_line {
public:
    [[nodiscard]] bool empty() const { return empty_; }
    [[nodiscard]] const offered_packet& front() const { return front_; }

    void push(const offered_packet& packet) {
        if (empty_) {
            front_ = packet;
        } else {
            const auto step = static_cast<std::int64_t>(packet.place - back_.place);
            put(packet.slot - back_.slot);
            put(static_cast<std::uint64_t>(step < 0 ? -2 * step - 1 : 2 * step));
            put(packet.bytes);
            put(packet.output * 8U + packet.traffic_class);
        }
        back_ = packet;
        empty_ = false;
    }

    void pop() {
        empty_ = rest_.empty();
        if (empty_) return;
        front_.slot += take();
        const std::uint64_t step = take();
        front_.place += step % 2 == 0 ? step / 2 : ~(step / 2);
        front_.bytes = static_cast<std::uint32_t>(take());
        const std::uint64_t route = take();
        front_.output = static_cast<std::uint16_t>(route / 8);
        front_.traffic_class = static_cast<std::uint8_t>(route % 8);
    }

private:
    // Seven bits a byte, the lowest first; the top bit says that more follow.
    void put(std::uint64_t value) {
        for (; value >= 128; value >>= 7) rest_.push_back(static_cast<std::uint8_t>(value | 128));
        rest_.push_back(static_cast<std::uint8_t>(value));
    }
    std::uint64_t take() {
        std::uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            const std::uint64_t byte = rest_.front();
            rest_.pop_front();
            value |= byte % 128 << shift;
            if (byte < 128) return value;
        }
    }

    bool empty_ = true;
    offered_packet front_;
    offered_packet back_;
    std::deque<std::uint8_t> rest_;
};

}  // namespace crosspoint::traffic
