#pragma once

#include <cstdint>
#include <type_traits>

#include "rtl_models/bits/port_mask.hpp"

/// Bit-mask code is written once, as a template on a `tuning`, and compiled for each mask width
/// with and without BMI2 and AVX2. A `tuner` picks one at run time, so one binary runs on any
/// processor, with the same results.
namespace crosspoint::rtl {

/// Whether to use BMI2 and AVX2. The environment variable CROSSPOINT_PORTABLE turns them off.
bool use_wide_instructions();

#if defined(__x86_64__)
#define CROSSPOINT_WIDE_INSTRUCTIONS gnu::target("avx2,bmi,bmi2,popcnt")

/// Bit r is set if word r shares a bit with `columns`. `count` is rounded up to a multiple of four.
[[CROSSPOINT_WIDE_INSTRUCTIONS]] inline std::uint64_t words_meeting(const std::uint64_t* words,
                                                                    unsigned count,
                                                                    std::uint64_t columns) {
    using four_words [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = std::uint64_t;
    using four_lanes [[gnu::vector_size(32)]] = double;
    std::uint64_t missing = 0;
    for (unsigned word = 0; word < count; word += 4) {
        const auto misses = (*reinterpret_cast<const four_words*>(words + word) & columns) == 0;
        const int signs = __builtin_ia32_movmskpd256(reinterpret_cast<four_lanes>(misses));
        missing |= static_cast<std::uint64_t>(signs) << word;
    }
    return ~missing;
}
#endif

template <unsigned Words, bool WideInstructions>
struct tuning {
    static constexpr unsigned words = Words;
    using mask = port_mask<Words>;

    /// The port of `rank` in rising order, from 0. The set has more ports than that.
    static unsigned select(const mask& ports, unsigned rank) {
        // Counting the words that lie before it avoids a loop whose end cannot be predicted.
        unsigned word = 0;
        unsigned before = 0;
        unsigned through = 0;
        for (unsigned earlier = 0; earlier + 1 < Words; ++earlier) {
            const unsigned count = std::popcount(ports.words[earlier]);
            through += count;
            const unsigned passed = through <= rank ? 1 : 0;
            word += passed;
            before += count & (0U - passed);
        }
        return 64 * word + select_in_word(ports.words[word], rank - before);
    }

    /// Those of `candidates` whose row in `matrix` shares a port with `columns`.
    static mask rows_meeting(const bit_matrix& matrix, const mask& candidates,
                             const mask& columns) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words == 1) {
            return candidates &
                   mask{words_meeting(matrix.words(), matrix.rows(), columns.words[0])};
        }
#endif
        mask meeting;
        candidates.for_each([&](unsigned row) {
            meeting.add(row, (mask::of_row(matrix.words(), row) & columns).any());
        });
        return meeting;
    }

private:
    static unsigned select_in_word(std::uint64_t word, unsigned rank) {
#if defined(__x86_64__)
        if constexpr (WideInstructions) {
            // The intrinsic would need the target attribute on every caller in between.
            std::uint64_t chosen = 0;
            asm("pdep %2, %1, %0" : "=r"(chosen) : "r"(std::uint64_t{1} << rank), "r"(word));
            return std::countr_zero(chosen);
        }
#endif
        for (; rank > 0; --rank) word &= word - 1;
        return std::countr_zero(word);
    }
};

/// Calls `work`, with all that it calls compiled for the best instructions of this processor.
class instruction_set {
public:
    /// `work` gets std::true_type if it may use BMI2 and AVX2.
    template <class Work>
    void operator()(const Work& work) const {
#if defined(__x86_64__)
        if (wide_) return compiled_wide(work);
#endif
        compiled_portably(work);
    }

private:
#if defined(__x86_64__)
    template <class Work>
    [[CROSSPOINT_WIDE_INSTRUCTIONS, gnu::flatten]] static void compiled_wide(const Work& work) {
        work(std::true_type{});
    }
#endif
    template <class Work>
    [[gnu::noinline]] static void compiled_portably(const Work& work) {
        work(std::false_type{});
    }

    bool wide_ = use_wide_instructions();
};

/// Calls `work(tuning)` with the tuning for this processor and for masks of 1, 4 or 16 `words`.
class tuner {
public:
    explicit tuner(unsigned words) : words_(words) {}

    template <class Work>
    void operator()(const Work& work) const {
        if (words_ == 1) return at_width<1>(work);
        if (words_ == 4) return at_width<4>(work);
        return at_width<16>(work);
    }

private:
    template <unsigned Words, class Work>
    void at_width(const Work& work) const {
        best_([&]<class Wide>(Wide) { work(tuning<Words, Wide::value>{}); });
    }

    unsigned words_;
    instruction_set best_;
};

}  // namespace crosspoint::rtl
