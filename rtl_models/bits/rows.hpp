#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <bit>
#include <cstdint>

/// Loops over the wires of a matrix that are high, in rising order. Their time follows the number
/// of those wires, which below saturation is far smaller than the matrix.
namespace crosspoint::rtl {

/// Calls `visit(column)`.
template <class Visit>
void for_each_in_row(const bit_matrix& matrix, unsigned row, Visit visit) {
    const std::uint64_t* word = matrix.words() + std::size_t{row} * matrix.words_per_row();
    for (unsigned first = 0, columns = matrix.columns(); first < columns; first += 64) {
        for (std::uint64_t rest = *word++; rest != 0; rest &= rest - 1) {
            visit(first + static_cast<unsigned>(std::countr_zero(rest)));
        }
    }
}

/// Calls `visit(input, output, index)`, with the index of that request's entry in `queues`.
template <class Visit>
void for_each_request(const request_matrix& requests, Visit visit) {
    const unsigned inputs = requests.by_input.rows();
    const unsigned outputs = requests.by_input.columns();
    for (unsigned input = 0; input < inputs; ++input) {
        for_each_in_row(requests.by_input, input,
                        [&](unsigned output) { visit(input, output, input * outputs + output); });
    }
}

}  // namespace crosspoint::rtl
