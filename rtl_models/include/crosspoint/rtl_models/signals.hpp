#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <vector>

/// The values that pass between hardware blocks. They are plain C++, and fit an sc_signal.
namespace crosspoint::rtl {

using traffic::cell;
using traffic::cell_list;

/// Each from 1 to traffic::max_ports.
struct switch_size {
    unsigned inputs = 1;
    unsigned outputs = 1;
};

/// Cells that a queue can hold; unlimited if empty.
using buffer_size = std::optional<std::uint32_t>;

/// What a block holds, counted from its storage, for the testbench to audit.
struct inventory {
    std::uint64_t cells = 0;
    std::uint64_t arrival_slots = 0;  ///< Their sum, modulo 2^64.

    friend inventory operator+(inventory left, inventory right) {
        return {left.cells + right.cells, left.arrival_slots + right.arrival_slots};
    }
};

/// A matrix of wires. Column c of a row is bit c % 64 of its word c / 64.
class bit_matrix {
public:
    bit_matrix() = default;
    bit_matrix(unsigned rows, unsigned columns);

    [[nodiscard]] unsigned rows() const { return rows_; }
    [[nodiscard]] unsigned columns() const { return columns_; }
    /// 1, 4 or 16, by the longer side, so that a matrix and its transpose agree.
    [[nodiscard]] unsigned words_per_row() const { return words_per_row_; }

    [[nodiscard]] bool test(unsigned row, unsigned column) const {
        return (words_[row * words_per_row_ + column / 64] >> column % 64 & 1) != 0;
    }
    void set(unsigned row, unsigned column, bool value = true) {
        std::uint64_t& word = words_[row * words_per_row_ + column / 64];
        word = (word & ~(std::uint64_t{1} << column % 64)) | std::uint64_t{value} << column % 64;
    }
    void clear();

    /// Row after row, padded with zero rows to a multiple of four.
    [[nodiscard]] const std::uint64_t* words() const { return words_.data(); }
    [[nodiscard]] std::uint64_t* words() { return words_.data(); }

    friend bool operator==(const bit_matrix&, const bit_matrix&) = default;

private:
    std::vector<std::uint64_t> words_;
    unsigned rows_ = 0;
    unsigned columns_ = 0;
    unsigned words_per_row_ = 1;
};

/// The queue behind one request; all zero if there is no request.
struct queue_state {
    std::uint32_t length = 0;  ///< In cells, head included.
    /// Slots since the head cell arrived. Under speedup, each fabric cycle since the switch's last
    /// arrival counts as one, which keeps the order of ages.
    std::uint32_t age = 0;

    friend bool operator==(queue_state, queue_state) = default;
};

/// Which inputs have a cell ready for which outputs, readable from either side.
struct request_matrix {
    request_matrix() = default;
    explicit request_matrix(switch_size size)
        : by_input(size.inputs, size.outputs), by_output(size.outputs, size.inputs) {}

    [[nodiscard]] bool test(unsigned input, unsigned output) const {
        return by_input.test(input, output);
    }
    void set(unsigned input, unsigned output, bool value = true) {
        by_input.set(input, output, value);
        by_output.set(output, input, value);
    }

    /// These two are only for a scheduler that `reads_queues`.
    [[nodiscard]] std::uint32_t length(unsigned input, unsigned output) const {
        return queues[input * by_input.columns() + output].length;
    }
    [[nodiscard]] std::uint32_t age(unsigned input, unsigned output) const {
        return queues[input * by_input.columns() + output].age;
    }

    friend bool operator==(const request_matrix&, const request_matrix&) = default;

    bit_matrix by_input;              ///< Row i holds the outputs that input i wants.
    bit_matrix by_output;             ///< Row j holds the inputs that want output j.
    std::vector<queue_state> queues;  ///< By input, then output; empty unless they are read.
};

/// One closed crosspoint.
struct alignas(8) connection {
    constexpr connection() = default;
    constexpr connection(unsigned from, unsigned to, unsigned made_in = 0)
        : input(static_cast<std::uint16_t>(from)),
          output(static_cast<std::uint16_t>(to)),
          iteration(made_in) {}

    friend bool operator==(connection, connection) = default;

    std::uint16_t input = 0;
    std::uint16_t output = 0;
    std::uint32_t iteration = 0;  ///< Of an iterative scheduler, from 0.
};

/// The setting of the crossbar for one slot.
using matching = traffic::slot_list<connection>;

std::ostream& operator<<(std::ostream& out, const bit_matrix& value);
std::ostream& operator<<(std::ostream& out, const request_matrix& value);
std::ostream& operator<<(std::ostream& out, connection value);

}  // namespace crosspoint::rtl
