#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "designs/streams/switch_terms.hpp"

namespace crosspoint::designs {

/// The data that marks each beat. Its low bits name the input, and the others count that input's
/// beats. Both are scrambled, so that every bit of every input takes both values. Eight bits at
/// four inputs thus tell the last 64 beats of each input apart.
class beat_tags {
public:
    explicit beat_tags(const switch_terms& terms)
        : bits_(terms.data_bits == 0 && !terms.has_out_valid ? 32 : std::min(terms.data_bits, 64U)),
          input_bits_(static_cast<unsigned>(std::bit_width(terms.inputs - 1))) {}

    [[nodiscard]] unsigned bits() const { return bits_; }
    [[nodiscard]] std::uint64_t all_ones() const { return ones(bits_); }
    /// Whether the data is wide enough to say which input a beat came from.
    [[nodiscard]] bool name_inputs() const { return bits_ >= input_bits_; }

    /// Another `salt` starts each input's count at another place.
    [[nodiscard]] std::uint64_t of(unsigned input, std::uint64_t serial,
                                   std::uint64_t salt = 0) const {
        const std::uint64_t count = (serial + (salt + 1) * (input + 1) * stride) * spread;
        if (!name_inputs()) return count >> 32 & all_ones();
        // Both steps are one to one on the bits that are kept.
        const unsigned count_bits = bits_ - input_bits_;
        std::uint64_t upper = count & ones(count_bits);
        upper ^= upper >> (count_bits / 2 + 1);
        return upper << input_bits_ | (input ^ cover(upper));
    }

    /// Needs `name_inputs`. Damaged data may give a number that is no input.
    [[nodiscard]] unsigned input_of(std::uint64_t tag) const {
        return static_cast<unsigned>((tag & ones(input_bits_)) ^ cover(tag >> input_bits_));
    }

private:
    static constexpr std::uint64_t spread = 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio.
    /// Between the counts of two inputs, so that one wrong bit seldom makes another's tag.
    static constexpr std::uint64_t stride = 1'000'003;

    static std::uint64_t ones(unsigned bits) {
        return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1;
    }
    [[nodiscard]] std::uint64_t cover(std::uint64_t upper) const {
        return upper * spread >> 53 & ones(input_bits_);
    }

    unsigned bits_;
    unsigned input_bits_;
};

}  // namespace crosspoint::designs
