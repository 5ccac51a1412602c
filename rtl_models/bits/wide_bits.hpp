#pragma once

#include <bit>
#include <cstdint>

/// Bit operations in BMI2 and AVX2, for code that an `instruction_set` has compiled with them.
#if defined(__x86_64__)
#define CROSSPOINT_WIDE_INSTRUCTIONS gnu::target("avx2,bmi,bmi2,popcnt")

namespace crosspoint::rtl::wide {

// These two are in assembly, since intrinsics would need the target attribute on every caller.

/// The bits of `word` that `chosen` marks, packed together.
inline std::uint64_t extract_bits(std::uint64_t word, std::uint64_t chosen) {
    std::uint64_t packed = 0;
    asm("pext %2, %1, %0" : "=r"(packed) : "r"(word), "r"(chosen));
    return packed;
}

/// Where the set bit of this rank is, counted from 0.
inline unsigned select_bit(std::uint64_t word, unsigned rank) {
    std::uint64_t chosen = 0;
    asm("pdep %2, %1, %0" : "=r"(chosen) : "r"(std::uint64_t{1} << rank), "r"(word));
    return std::countr_zero(chosen);
}

using four_words [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = std::uint64_t;
using byte_vector [[gnu::vector_size(32)]] = char;

// Below, each `count` of words is rounded up to a multiple of four.

[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline four_words load(const std::uint64_t* words) {
    return *reinterpret_cast<const four_words*>(words);
}

[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline void intersect(const std::uint64_t* one,
                                                       const std::uint64_t* other, unsigned count,
                                                       std::uint64_t* common) {
    for (unsigned word = 0; word < count; word += 4) {
        *reinterpret_cast<four_words*>(common + word) = load(one + word) & load(other + word);
    }
}

/// Whether they share a bit.
[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline bool meet(const std::uint64_t* one,
                                                  const std::uint64_t* other, unsigned count) {
    using signed_words [[gnu::vector_size(32)]] = long long;
    signed_words common{};
    for (unsigned word = 0; word < count; word += 4) {
        common |= reinterpret_cast<signed_words>(load(one + word) & load(other + word));
    }
    return __builtin_ia32_ptestz256(common, common) == 0;
}

/// Bit r is set if word r shares a bit with `columns`.
[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline std::uint64_t words_meeting(const std::uint64_t* words,
                                                                    unsigned count,
                                                                    std::uint64_t columns) {
    using four_lanes [[gnu::vector_size(32)]] = double;
    std::uint64_t missing = 0;
    for (unsigned word = 0; word < count; word += 4) {
        const auto misses = (load(words + word) & columns) == 0;
        const int signs = __builtin_ia32_movmskpd256(reinterpret_cast<four_lanes>(misses));
        missing |= static_cast<std::uint64_t>(signs) << word;
    }
    return ~missing;
}

/// Bit r is set if their words r share a bit.
template <unsigned Words>
[[CROSSPOINT_WIDE_INSTRUCTIONS]] std::uint64_t words_shared(const std::uint64_t* one,
                                                            const std::uint64_t* other) {
    using four_lanes [[gnu::vector_size(32)]] = double;
    std::uint64_t missing = 0;
    for (unsigned word = 0; word < Words; word += 4) {
        const auto misses = (load(one + word) & load(other + word)) == 0;
        const int signs = __builtin_ia32_movmskpd256(reinterpret_cast<four_lanes>(misses));
        missing |= static_cast<std::uint64_t>(signs) << word;
    }
    return missing ^ ((1U << Words) - 1);
}

/// Word r of `to` is that of `from` within `columns`, or zero if `cleared` has bit r.
[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline void copy_unless(const std::uint64_t* from, unsigned count,
                                                         std::uint64_t cleared,
                                                         std::uint64_t columns, std::uint64_t* to) {
    four_words bits{1, 2, 4, 8};
    for (unsigned word = 0; word < count; word += 4, bits <<= 4) {
        const four_words kept = load(from + word) & columns;
        *reinterpret_cast<four_words*>(to + word) = (bits & cleared) == 0 ? kept : four_words{};
    }
}

/// For each of 16 words, how many bits are set in it and in those before it.
class running_counts {
public:
    [[CROSSPOINT_WIDE_INSTRUCTIONS]] explicit running_counts(const std::uint64_t* words) {
        // Word 4k + l is counted in 16-bit field k of lane l.
        four_words counts{};
        for (unsigned group = 0; group < 4; ++group) {
            counts |= count_bits(load(words + 4 * group)) << 16 * group;
        }
        counts += __builtin_shufflevector(counts, four_words{}, 4, 0, 6, 2);
        counts += __builtin_shufflevector(counts, four_words{}, 4, 5, 1, 1);
        const std::uint64_t groups = counts[3] * 0x0001'0001'0001'0001;
        through_ = reinterpret_cast<fields>(counts + (groups << 16));
        total_ = static_cast<unsigned>(groups >> 48);
    }

    [[nodiscard]] unsigned total() const { return total_; }
    [[nodiscard, CROSSPOINT_WIDE_INSTRUCTIONS]] unsigned through(unsigned word) const {
        return static_cast<unsigned>(through_[word % 4 * 4 + word / 4]);
    }
    /// The word that has the set bit of this rank.
    [[nodiscard, CROSSPOINT_WIDE_INSTRUCTIONS]] unsigned word_of(unsigned rank) const {
        const auto later = reinterpret_cast<byte_vector>(through_ > static_cast<short>(rank));
        return 16 - std::popcount(static_cast<unsigned>(__builtin_ia32_pmovmskb256(later))) / 2;
    }

private:
    using fields [[gnu::vector_size(32)]] = short;

    [[CROSSPOINT_WIDE_INSTRUCTIONS]] static four_words count_bits(four_words words) {
        constexpr std::uint64_t low = 0x0302'0201'0201'0100;  // Of the nibbles 0 to 7.
        constexpr std::uint64_t high = low + 0x0101'0101'0101'0101;
        constexpr std::uint64_t nibbles = 0x0f0f'0f0f'0f0f'0f0f;
        const auto table = reinterpret_cast<byte_vector>(four_words{low, high, low, high});
        const byte_vector by_byte =
            __builtin_ia32_pshufb256(table, reinterpret_cast<byte_vector>(words & nibbles)) +
            __builtin_ia32_pshufb256(table, reinterpret_cast<byte_vector>(words >> 4 & nibbles));
        return reinterpret_cast<four_words>(__builtin_ia32_psadbw256(by_byte, byte_vector{}));
    }

    fields through_;
    unsigned total_;
};

}  // namespace crosspoint::rtl::wide
#endif
