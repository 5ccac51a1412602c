#include "designs/verilator/port_list.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>

namespace crosspoint::designs {
namespace {

/// An element lives in an integer of 8, 16, 32 or 64 bits, or else in 32-bit words.
std::size_t stride_of(std::size_t bits) {
    return bits <= 64 ? std::max<std::size_t>(8, std::bit_ceil(bits)) : (bits + 31) / 32 * 32;
}

}  // namespace

std::size_t shape::width() const {
    if (is == form::bit) return 1;
    if (is == form::array) return size() * parts.front().width();
    std::size_t bits = 0;
    for (const shape& field : parts) {
        bits = is == form::overlay ? std::max(bits, field.width()) : bits + field.width();
    }
    return bits;
}

std::size_t shape::size() const {
    return static_cast<std::size_t>(std::abs(left - right)) + 1;
}

std::size_t shape::rank_of(std::int64_t index) const {
    return static_cast<std::size_t>(std::abs(index - (packed ? right : lowest())));
}

shape vector_of_bits(std::int64_t left, std::int64_t right) {
    return {shape::form::array, "", left, right, true, {shape{}}};
}

std::size_t port::offset_by_significance(std::size_t bit) const {
    return bit / element_width * stride_of(element_width) + bit % element_width;
}

std::size_t port::significance_at(std::size_t offset) const {
    const std::size_t stride = stride_of(element_width);
    return offset / stride * element_width + offset % stride;
}

}  // namespace crosspoint::designs
