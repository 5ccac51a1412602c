#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <span>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/load_balanced/pair_queues.hpp"
#include "support/either.hpp"

/// The blocks of a load-balanced switch up to its outputs. Settings hold one connection for each
/// port, in the order of the ports.
namespace crosspoint::rtl {

/// The predecessor of a flow's very first cell. No real cell has this input.
inline constexpr cell no_cell{0, traffic::max_ports, 0};

/// Member by member: GCC would build the whole on the stack, and stall when it reads it back.
inline void set_linked(linked_cell& into, cell header, cell previous, std::uint32_t port) {
    into.header = header;
    into.previous = previous;
    into.port = port;
}

/// The line cards, which link each cell to the one before it from the same input to the same
/// output.
class flow_links {
public:
    explicit flow_links(unsigned ports) : ports_(ports), latest_(ports * ports, no_cell) {}

    /// Replaces `linked` with the arrivals, each at its input.
    void admit(const cell_list& arrivals, linked_list& linked);

private:
    unsigned ports_;
    large_table<cell> latest_;
};

/// A slot counter and the pattern that it looks up.
class pattern_counter {
public:
    explicit pattern_counter(connection_pattern pattern) : pattern_(std::move(pattern)) {}

    /// Turns `setting`, which is empty or of an earlier call, into that of the current slot.
    void choose(matching& setting) const;
    /// The same: where each port leads.
    [[nodiscard]] const std::uint16_t* connections() const { return pattern_.in_slot(slot_); }
    void commit() { ++slot_; }
    [[nodiscard]] const connection_pattern& pattern() const { return pattern_; }

private:
    connection_pattern pattern_;
    std::uint64_t slot_ = 0;
};

/// A crossbar: moves each cell to the port that its own is connected to.
inline void cross(const matching& setting, linked_list& cells) {
    for (linked_cell& moved : cells) moved.port = setting[moved.port].output;
}

/// Appends the cells without their links.
inline void append_headers(const linked_list& cells, cell_list& headers) {
    cell* next = headers.open(cells.size());
    for (const linked_cell& each : cells) *next++ = each.header;
    headers.close(next);
}

/// Numbers the central VOQs so that a packet's writes, and an output's reads, go to neighbours.
struct voq_numbering {
    std::size_t ports;

    std::size_t operator()(std::size_t stage, std::size_t output) const {
        return output * ports + stage;
    }
    std::size_t operator()(connection link) const { return (*this)(link.input, link.output); }
    /// Of a cell at its stage.
    std::size_t operator()(const linked_cell& write) const {
        return (*this)(write.port, write.header.output());
    }
};

/// The occupancy counters of the central VOQs, which alone decide which reads and writes succeed.
class central_counters {
public:
    central_counters(unsigned ports, buffer_size buffer);

    /// How many cells leave: one, unless the VOQ is empty.
    std::uint32_t read(std::size_t queue) {
        const std::uint32_t cells = support::either(lengths_[queue] > 0, 1U, 0U);
        lengths_[queue] -= cells;
        return cells;
    }
    /// False if it is full.
    bool write(std::size_t queue) {
        if (lengths_[queue] == capacity_) return false;
        ++lengths_[queue];
        return true;
    }

    /// They stay at their addresses, for waveforms.
    [[nodiscard]] std::span<const std::uint32_t> lengths() const { return lengths_; }
    [[nodiscard]] std::size_t ports() const { return ports_; }
    [[nodiscard]] voq_numbering numbering() const { return {ports_}; }
    [[nodiscard]] std::uint64_t capacity() const { return capacity_; }
    void clear();

private:
    std::size_t ports_;
    std::uint64_t capacity_;
    large_table<std::uint32_t> lengths_;
};

/// One VOQ for each central stage and output. In a slot each stage is read for the output that it
/// is connected to, and then written with at most one cell.
///
/// `read` and `overflow` are pure, and tell what `release` and then `admit` will do.
class central_queues {
public:
    central_queues(unsigned ports, buffer_size buffer);

    /// Appends the head of each connected VOQ, at its stage.
    void read(const matching& setting, linked_list& heads) const;
    /// Appends the writes that find no room, even after the read.
    void overflow(const matching& setting, const linked_list& writes, cell_list& dropped) const;

    void release(const matching& setting, linked_list& heads);
    void admit(const linked_list& writes, cell_list& dropped);

    /// Empties every VOQ.
    void clear();

    [[nodiscard]] inventory held() const;
    [[nodiscard]] const central_counters& counters() const { return counters_; }

private:
    central_counters counters_;
    pair_queues cells_;  ///< Each header with its link.
    matching busy_;      ///< Room for `release`.
};

}  // namespace crosspoint::rtl
