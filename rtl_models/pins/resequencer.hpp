#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

namespace crosspoint::rtl {

/// What a user sends in one cell. Only the output and the class steer it through the switch.
struct beat {
    std::shared_ptr<void> payload;  ///< The copies of a multicast beat share it.
    std::uint32_t source = 0;
    std::uint32_t destination = 0;
    bool last = true;
};

/// Holds the beats of one flow (an input, an output and a class) while their cells cross the
/// switch, and lets them go in the order in which they entered, whatever order the cells leave in.
class resequencer {
public:
    /// Returns the number by which to `settle` the beat.
    std::uint64_t enter(beat entering);
    void settle(std::uint64_t number, bool was_dropped);

    /// Moves on the beats that wait for no earlier one. With `whole_packets` a packet moves only
    /// once all of it is settled, and all of it is lost if any of it was.
    void release(bool whole_packets, std::deque<beat>& delivered, std::vector<beat>& lost);

    /// Whether the next beat to enter starts a packet.
    [[nodiscard]] bool is_between_packets() const { return is_between_packets_; }
    /// Whether it is as good as a new one.
    [[nodiscard]] bool is_idle() const { return places_.empty() && is_between_packets_; }

private:
    enum class fate { crossing, arrived, dropped };
    struct place {
        beat held;
        fate state = fate::crossing;
    };

    std::deque<place> places_;
    std::uint64_t first_number_ = 0;
    std::size_t settled_ = 0;  // So many places at the front, all of one packet, have their fate.
    bool is_damaged_ = false;  // One of those was dropped.
    bool is_between_packets_ = true;
};

}  // namespace crosspoint::rtl
