#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>

/// What a cell says beyond its ports, in scenarios that use it. Others pay nothing.
///
/// Class:     it rides in the top three bits of `arrival_slot`, so a run with classes stays below
///            `classed_slots`, and reads the slot with `slot_of`. Class 0 is an ordinary cell.
/// Multicast: a cell for several outputs travels as its copies, one for each output, side by side
///            in a list. Every count of cells therefore counts copies.
namespace crosspoint::traffic {

inline constexpr unsigned max_classes = 8;
inline constexpr std::uint64_t classed_slots = std::uint64_t{1} << 37;

constexpr unsigned class_of(cell header) {
    return static_cast<unsigned>(header.arrival_slot() / classed_slots);
}

constexpr std::uint64_t slot_of(cell header) {
    return header.arrival_slot() % classed_slots;
}

constexpr cell with_class(cell header, unsigned new_class) {
    return {new_class * classed_slots + slot_of(header), header.input(), header.output(),
            header.marks()};
}

/// The same cell, of the same class, as if it had arrived in a later `slot`.
constexpr cell restamped(cell header, std::uint64_t slot) {
    return {class_of(header) * classed_slots | slot, header.input(), header.output(),
            header.marks()};
}

/// Whether they are copies of one cell.
constexpr bool are_copies(cell one, cell other) {
    return one.arrival_slot() == other.arrival_slot() && one.input() == other.input();
}

}  // namespace crosspoint::traffic
