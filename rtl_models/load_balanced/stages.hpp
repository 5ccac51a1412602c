#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <vector>

#include "rtl_models/queues/cell_queues.hpp"

/// The blocks of a load-balanced switch up to its outputs. Settings hold one connection for each
/// port, in the order of the ports.
namespace crosspoint::rtl {

/// The predecessor of a flow's very first cell. No real cell has this input.
inline constexpr cell no_cell{0, traffic::max_ports, 0};

/// The line cards, which link each cell to the one before it from the same input to the same
/// output.
class flow_links {
public:
    explicit flow_links(unsigned ports) : ports_(ports), latest_(ports * ports, no_cell) {}

    /// Replaces `linked` with the arrivals, each at its input.
    void admit(const cell_list& arrivals, linked_list& linked);

private:
    unsigned ports_;
    std::vector<cell> latest_;
};

/// A slot counter and the pattern that it looks up.
class pattern_counter {
public:
    explicit pattern_counter(connection_pattern pattern) : pattern_(std::move(pattern)) {}

    /// Replaces `setting` with that of the current slot.
    void choose(matching& setting) const;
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

    /// Queue stage · ports + output.
    [[nodiscard]] const cell_queues& storage() const { return headers_; }
    [[nodiscard]] unsigned ports() const { return ports_; }
    [[nodiscard]] std::uint32_t capacity() const { return capacity_; }

private:
    unsigned ports_;
    std::uint32_t capacity_;
    cell_queues headers_;
    cell_queues links_;  ///< In step with `headers_`.
};

}  // namespace crosspoint::rtl
