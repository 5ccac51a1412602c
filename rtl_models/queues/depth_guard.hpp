#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/bits/tuning.hpp"

namespace crosspoint::rtl {

class input_queues;

/// Hides the same requests as `guard_pipeline`, for a scheduler that reads no lengths. It counts in
/// unary, with a matrix of bits for each value, and so treats a word of queues at once.
class depth_guard {
public:
    /// Its work grows with the latency. Beyond this, `guard_pipeline` is quicker.
    static constexpr unsigned longest_latency = 16;

    /// `latency` is at least 1. Without `by_input`, those bits of `shown` stay zero.
    depth_guard(switch_size size, unsigned latency, bool by_input);

    /// Once in each cycle, when `queues` has admitted the `arrivals`.
    void claim(const input_queues& queues, const cell_list& arrivals);
    /// Once `queues` has released the cells of `chosen`.
    void note_release(const input_queues& queues, const matching& chosen);

    [[nodiscard]] const request_matrix& shown() const { return shown_; }

private:
    // Matrices laid out as one side of the requests, one after another.
    struct side_counts {
        side_counts(const bit_matrix& shape, unsigned latency);
        void measure(std::size_t row, std::size_t column, std::uint32_t length);
        void claim(const bit_matrix& requests, unsigned oldest, bit_matrix& shown);

        std::size_t words_per_row;
        std::size_t words;
        unsigned levels;
        std::vector<std::uint64_t> longer;     // Matrix k: the queue has more than k + 1 cells.
        std::vector<std::uint64_t> in_flight;  // Matrix k: it has k unanswered requests or more.
        std::vector<std::uint64_t> asked;      // What was shown in each of the last cycles.
    };

    template <class Items, class PairOf>
    void measure(const input_queues& queues, const Items& touched, PairOf pair_of);

    request_matrix shown_;
    std::vector<side_counts> sides_;  // By output, and perhaps by input.
    unsigned oldest_ = 0;
    instruction_set best_;
};

}  // namespace crosspoint::rtl
