#pragma once

#include <cstdint>
#include <type_traits>

#include "rtl_models/bits/port_mask.hpp"
#include "rtl_models/bits/wide_bits.hpp"
#include "support/either.hpp"
#include "support/processor.hpp"

/// Bit-mask code is written once, as a template on a `tuning`, and compiled for each mask width
/// with and without BMI2 and AVX2. A `tuner` picks one at run time, so one binary runs on any
/// processor, with the same results.
namespace crosspoint::rtl {

template <unsigned Words, bool WideInstructions>
struct tuning {
    static constexpr unsigned words = Words;
    using mask = port_mask<Words>;

    /// The `columns` of one row of a bit_matrix.
    static mask of_row(const std::uint64_t* rows, std::size_t row, const mask& columns) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words > 1) {
            mask common;
            wide::intersect(rows + row * Words, columns.words.data(), Words, common.words.data());
            return common;
        }
#endif
        return mask::of_row(rows, row) & columns;
    }

    /// The port of rank `rank_of(count)` in rising order, from 0. The set is not empty.
    template <class RankOf>
    static unsigned select(const mask& ports, RankOf rank_of) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words == 16) {
            const wide::running_counts counts(ports.words.data());
            const unsigned rank = rank_of(counts.total());
            const unsigned word = counts.word_of(rank);
            const unsigned before = counts.through(word) - std::popcount(ports.words[word]);
            return 64 * word + select_in_word(ports.words[word], rank - before);
        }
#endif
        // Counting the words that lie before it avoids a loop whose end cannot be predicted.
        const unsigned rank = rank_of(ports.count());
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

    /// `ports.next_from(start)`, without a search whose end cannot be predicted.
    static unsigned next_from(const mask& ports, unsigned start) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words > 1) {
            const std::uint64_t used =
                wide::words_meeting(ports.words.data(), Words, ~0ULL) % (1U << Words);
            const unsigned first = start / 64 % Words;
            const std::uint64_t rest = ports.words[first] & ~(mask::bit(start) - 1);
            const auto at_once = support::either<std::uint64_t>(rest != 0, 1, 0);
            const std::uint64_t ahead = ((used | used << Words) >> first & ~1ULL) | at_once;
            const unsigned word = (first + std::countr_zero(ahead)) % Words;
            return 64 * word + std::countr_zero(ports.words[word] & (rest | (at_once - 1)));
        }
#endif
        return ports.next_from(start);
    }

    /// The first of the `columns` in one row of a bit_matrix from `start` on, wrapping around. If
    /// there is none, the result has the bit `traffic::max_ports`.
    static unsigned next_in_row(const std::uint64_t* rows, std::size_t row, const mask& columns,
                                unsigned start) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words > 1) {
            const std::uint64_t* const own = rows + row * Words;
            const std::uint64_t used = wide::words_shared<Words>(own, columns.words.data());
            const unsigned first = start / 64 % Words;
            const std::uint64_t rest = own[first] & columns.words[first] & ~(mask::bit(start) - 1);
            const auto at_once = support::either<std::uint64_t>(rest != 0, 1, 0);
            const std::uint64_t ahead = ((used | used << Words) >> first & ~1ULL) | at_once;
            const unsigned word = (first + std::countr_zero(ahead)) % Words;
            const std::uint64_t bits = own[word] & columns.words[word] & (rest | (at_once - 1));
            return support::either(used != 0, 64 * word + std::countr_zero(bits),
                                   traffic::max_ports);
        }
#endif
        const mask wanting = of_row(rows, row, columns);
        return wanting.any() ? wanting.next_from(start) : traffic::max_ports;
    }

    /// Those of `candidates` whose row in `matrix` shares a port with `columns`.
    static mask rows_meeting(const bit_matrix& matrix, const mask& candidates,
                             const mask& columns) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words == 1) {
            return candidates &
                   mask{wide::words_meeting(matrix.words(), matrix.rows(), columns.words[0])};
        }
#endif
        return candidates.those([&](unsigned row) {

#if defined(__x86_64__)
            if constexpr (WideInstructions && Words > 1) {
                return wide::meet(matrix.words() + std::size_t{row} * Words, columns.words.data(),
                                  Words);
            }
#endif
            return (mask::of_row(matrix.words(), row) & columns).any();
        });
    }

    /// Copies the `columns` of a matrix to one of its shape, but for the `cleared` rows.
    static void copy_unless(const bit_matrix& from, mask cleared, mask columns, bit_matrix& to) {
#if defined(__x86_64__)
        if constexpr (WideInstructions && Words == 1) {
            return wide::copy_unless(from.words(), from.rows(), cleared.words[0], columns.words[0],
                                     to.words());
        }
#endif
        to.clear();
        mask kept = mask::first(from.rows());
        kept.remove(cleared);
        kept.for_each(
            [&](unsigned row) { of_row(from.words(), row, columns).to_row(to.words(), row); });
    }

private:
    static unsigned select_in_word(std::uint64_t word, unsigned rank) {
#if defined(__x86_64__)
        if constexpr (WideInstructions) return wide::select_bit(word, rank);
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

    bool wide_ = support::use_wide_instructions();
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
