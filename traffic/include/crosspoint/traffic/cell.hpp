#pragma once

#include <crosspoint/traffic/slot_list.hpp>

#include <cstdint>
#include <iosfwd>

namespace crosspoint::traffic {

/// The most inputs, and the most outputs, of any switch.
inline constexpr unsigned max_ports = 1024;

/// The header of a fixed-size cell, packed in one word. Slots count from 0, below 2^40.
class cell {
public:
    /// Marks of the cell's place in its packet; a packet of one cell has both.
    static constexpr unsigned first = 1;
    static constexpr unsigned last = 2;

    constexpr cell() = default;
    constexpr cell(std::uint64_t arrival_slot, unsigned input, unsigned output,
                   unsigned marks = first | last)
        : bits_(arrival_slot << 24 | marks << 22 | input << 11 | output) {}

    [[nodiscard]] constexpr std::uint64_t arrival_slot() const { return bits_ >> 24; }
    [[nodiscard]] constexpr unsigned input() const { return (bits_ >> 11) & port_bits; }
    [[nodiscard]] constexpr unsigned output() const { return bits_ & port_bits; }
    [[nodiscard]] constexpr unsigned marks() const { return (bits_ >> 22) & (first | last); }
    [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

    friend constexpr bool operator==(cell, cell) = default;

private:
    static constexpr unsigned port_bits = (1U << 11) - 1;
    std::uint64_t bits_ = 0;
};

std::ostream& operator<<(std::ostream& out, cell value);

/// The cells that cross one boundary in one slot.
using cell_list = slot_list<cell>;

}  // namespace crosspoint::traffic
