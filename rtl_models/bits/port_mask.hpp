#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace crosspoint::rtl {

/// A set of ports in a fixed number of words, so that up to 64 ports live in one register.
template <unsigned Words>
struct port_mask {
    std::array<std::uint64_t, Words> words{};

    /// Ports 0 to `count` - 1.
    static port_mask first(unsigned count) {
        port_mask mask;
        for (unsigned word = 0; word < Words && 64 * word < count; ++word) {
            const unsigned left = count - 64 * word;
            mask.words[word] = left >= 64 ? ~std::uint64_t{0} : bit(left) - 1;
        }
        return mask;
    }

    /// `rows` are the words of a bit_matrix with `Words` words in a row.
    static port_mask of_row(const std::uint64_t* rows, std::size_t row) {
        port_mask mask;
        for (unsigned word = 0; word < Words; ++word) mask.words[word] = rows[row * Words + word];
        return mask;
    }
    void to_row(std::uint64_t* rows, std::size_t row) const {
        for (unsigned word = 0; word < Words; ++word) rows[row * Words + word] = words[word];
    }

    static std::uint64_t bit(std::size_t port) { return std::uint64_t{1} << port % 64; }
    static std::size_t word_of(std::size_t port) { return Words == 1 ? 0 : port / 64; }

    [[nodiscard]] bool has(std::size_t port) const {
        return (words[word_of(port)] & bit(port)) != 0;
    }
    void add(std::size_t port, bool really = true) {
        words[word_of(port)] |= std::uint64_t{really} << port % 64;
    }
    void remove(std::size_t port) { words[word_of(port)] &= ~bit(port); }
    void remove(const port_mask& ports) {
        for (unsigned word = 0; word < Words; ++word) words[word] &= ~ports.words[word];
    }

    [[nodiscard]] bool any() const {
        std::uint64_t merged = 0;
        for (const std::uint64_t word : words) merged |= word;
        return merged != 0;
    }
    [[nodiscard]] unsigned count() const {
        unsigned total = 0;
        for (const std::uint64_t word : words) total += std::popcount(word);
        return total;
    }

    friend port_mask operator&(port_mask left, const port_mask& right) {
        for (unsigned word = 0; word < Words; ++word) left.words[word] &= right.words[word];
        return left;
    }

    /// Calls `visit` with each port, in rising order.
    template <class Visit>
    void for_each(Visit visit) const {
        for (unsigned word = 0; word < Words; ++word) {
            for (std::uint64_t rest = words[word]; rest != 0; rest &= rest - 1) {
                visit(64 * word + static_cast<unsigned>(std::countr_zero(rest)));
            }
        }
    }

    /// The ports for which `wanted` is true.
    template <class Wanted>
    [[nodiscard]] port_mask those(Wanted wanted) const {
        port_mask kept;
        for (unsigned word = 0; word < Words; ++word) {
            std::uint64_t found = 0;
            for (std::uint64_t rest = words[word]; rest != 0; rest &= rest - 1) {
                const auto place = static_cast<unsigned>(std::countr_zero(rest));
                found |= std::uint64_t{wanted(64 * word + place)} << place;
            }
            kept.words[word] = found;
        }
        return kept;
    }

    /// The first port from `start` on, wrapping around. The set is not empty.
    [[nodiscard]] unsigned next_from(unsigned start) const {
        if constexpr (Words == 1) {
            return (start + std::countr_zero(std::rotr(words[0], static_cast<int>(start)))) % 64;
        } else {
            unsigned word = start / 64 % Words;
            std::uint64_t rest = words[word] & ~(bit(start) - 1);
            while (rest == 0) {
                word = (word + 1) % Words;
                rest = words[word];
            }
            return 64 * word + static_cast<unsigned>(std::countr_zero(rest));
        }
    }
};

}  // namespace crosspoint::rtl
