#pragma once

#include <array>
#include <bit>

#include "rtl_models/arbiters/arbiter_banks.hpp"
#include "rtl_models/bits/byte_lanes.hpp"

/// A bank of up to 64 arbiters that all choose at once, as they do in hardware: each is one lane of
/// a vector. They make the same choices as the banks' own `choose`.
#if defined(__x86_64__)
namespace crosspoint::rtl::lanes {

/// Lane a of plane p has the requests of ports 8p to 8p + 7 at arbiter a.
template <class Bytes>
struct requests {
    static constexpr unsigned planes = sizeof(Bytes) / 8;
    std::array<Bytes, planes> plane;
};

constexpr unsigned start_of_word(unsigned lane) {
    return lane % 16 * 8;
}

template <class Bytes>
[[CROSSPOINT_LANES]] requests<Bytes> from_rows(const bit_matrix& matrix) {
    const std::uint64_t used = _bzhi_u64(~0ULL, matrix.rows());
    std::array<traffic::word_lanes, requests<Bytes>::planes> rows;
    for (unsigned block = 0; block < rows.size(); ++block) {
        rows[block] = traffic::load_block(matrix.words(), used, block);
    }
    requests<Bytes> asked;
    for (unsigned plane = 0; plane < asked.planes; ++plane) {
        asked.plane[plane] = gathered<Bytes>(
            rows.data(), constant<bytes<64>, start_of_word>() + each<bytes<64>>(plane));
    }
    return asked;
}

template <class Bytes>
[[CROSSPOINT_LANES]] void to_rows(const requests<Bytes>& asked, bit_matrix& matrix) {
    for (unsigned first = 0; first < sizeof(Bytes) && first < matrix.rows(); first += 8) {
        __m512i rows{};
        for (unsigned plane = 0; plane < asked.planes; ++plane) {
            rows = with_field(rows, plane, resized<__m512i>(asked.plane[plane]), first);
        }
        if (matrix.rows() - first > 4) {
            _mm512_storeu_si512(matrix.words() + first, rows);
        } else {
            _mm256_storeu_epi64(matrix.words() + first, _mm512_castsi512_si256(rows));
        }
    }
}

template <class Bytes>
[[CROSSPOINT_LANES]] requests<Bytes> only_from(requests<Bytes> asked, std::uint64_t ports) {
    for (unsigned plane = 0; plane < asked.planes; ++plane) {
        asked.plane[plane] &= static_cast<std::uint8_t>(ports >> 8 * plane);
    }
    return asked;
}

constexpr unsigned low_digit(unsigned lane) {
    return 1U << lane % 8;
}
constexpr unsigned high_digit(unsigned lane) {
    return 1U << lane / 8;
}
constexpr unsigned falling_from_seven(unsigned lane) {
    return 7 - lane % 8;
}

/// The requests at the other side when each `active` lane (all ones) asks for its port in
/// `choices`. Two numbers below 64 are equal if both their octal digits are. With each digit as one
/// set bit, a bit product compares every lane with eight choices at once.
template <class Bytes>
[[CROSSPOINT_LANES]] requests<Bytes> crossed(Bytes choices, Bytes active) {
    const Bytes low = of_nibbles<low_digit>(choices) & active;
    const Bytes high = look_up(constant<Bytes, high_digit>(), choices);
    requests<Bytes> asked;
    for (unsigned plane = 0; plane < asked.planes; ++plane) {
        const Bytes eight = constant<Bytes, falling_from_seven>() + each<Bytes>(8 * plane);
        asked.plane[plane] = bit_product(constant<Bytes, low_digit>(), look_up(low, eight)) &
                             bit_product(constant<Bytes, high_digit>(), look_up(high, eight));
    }
    return asked;
}

template <class Bytes>
[[CROSSPOINT_LANES]] Bytes count(const requests<Bytes>& asked) {
    Bytes total{};
    for (const Bytes bits : asked.plane) total += count_bits(bits);
    return total;
}

/// Not zero for an arbiter with a request.
template <class Bytes>
[[CROSSPOINT_LANES]] Bytes any(const requests<Bytes>& asked) {
    Bytes merged{};
    for (const Bytes bits : asked.plane) merged |= bits;
    return merged;
}

// Where the set bit of this rank is in a nibble.
template <unsigned Rank>
constexpr unsigned place_of_rank(unsigned lane) {
    unsigned rest = lane % 16;
    for (unsigned rank = 0; rank < Rank; ++rank) rest &= rest - 1;
    return std::countr_zero(rest) % 4;
}

/// For each arbiter, the requester of its rank in rising order, from 0: first the plane, then the
/// nibble, then the bit.
template <class Bytes>
[[CROSSPOINT_LANES]] Bytes select(const requests<Bytes>& asked, Bytes ranks) {
    Bytes port{};
    Bytes bits = asked.plane[0];
    Bytes rest = ranks;
    Bytes before{};
    for (unsigned plane = 1; plane < asked.planes; ++plane) {
        before += count_bits(asked.plane[plane - 1]);
        port = before <= ranks ? each<Bytes>(8 * plane) : port;
        bits = before <= ranks ? asked.plane[plane] : bits;
        rest = before <= ranks ? ranks - before : rest;
    }
    const Bytes in_lower = count_bits(bits & 15);
    port = in_lower <= rest ? port + 4 : port;
    bits = in_lower <= rest ? bits >> 4 : bits & 15;
    rest = in_lower <= rest ? rest - in_lower : rest;
    const Bytes early =
        rest == 0 ? of_nibbles<place_of_rank<0>>(bits) : of_nibbles<place_of_rank<1>>(bits);
    const Bytes late = rest == 2 ? of_nibbles<place_of_rank<2>>(bits) : each<Bytes>(3);
    return port | (rest < 2 ? early : late);
}

constexpr unsigned bits_below(unsigned lane) {
    return (1U << std::min(lane % 16, 8U)) - 1;
}
constexpr unsigned low_of_pair(unsigned lane) {
    return 2 * lane;
}

// The matrix of a `bit_product` that turns bit b alone into the number `Top` - b.
template <unsigned Top>
constexpr unsigned counting_down(unsigned lane) {
    unsigned row = 0;
    for (unsigned bit = 0; bit < 8; ++bit) row |= ((Top - bit) >> (7 - lane % 8) & 1) << bit;
    return row;
}

template <class Bytes>
struct choices {
    Bytes made;     ///< Not zero for an arbiter with a request.
    Bytes winners;  ///< Below the number of lanes; meaningless without a request.
};

/// The state of a bank of `size` arbiters, for the iterations of one slot.
template <class Arbiters, class Bytes>
class bank;

template <class Bytes>
class bank<round_robin_arbiters, Bytes> {
public:
    [[CROSSPOINT_LANES]] bank(const round_robin_arbiters& state, unsigned size) {
        const std::uint64_t arbiters = _bzhi_u64(~0ULL, size);
        const std::uint16_t* const wide = state.in_iteration(0).pointers;
        const auto upper = static_cast<__mmask32>(sizeof(Bytes) > 32 ? arbiters >> 32 : 0);
        const auto pointers = resized<Bytes>(_mm512_permutex2var_epi8(
            _mm512_maskz_loadu_epi16(static_cast<__mmask32>(arbiters), wide),
            resized<__m512i>(constant<bytes<64>, low_of_pair>()),
            upper != 0 ? _mm512_maskz_loadu_epi16(upper, wide + 32) : __m512i{}));
        for (unsigned plane = 0; plane < passed_.planes; ++plane) {
            const Bytes start = each<Bytes>(8 * plane);
            const Bytes reach = (pointers > start ? pointers : start) - start;
            passed_.plane[plane] = of_nibbles<bits_below>(reach < 8 ? reach : each<Bytes>(8));
        }
    }

    /// Each plane offers its first requester, and its first from the pointer on, as a merit: 255
    /// less the port from the pointer on, 127 less the port otherwise, and 0 for none.
    [[CROSSPOINT_LANES]] choices<Bytes> choose(unsigned /*iteration*/,
                                               const requests<Bytes>& asked) const {
        const Bytes merit = best_merit<0, requests<Bytes>::planes>(asked);
        return {merit, ~merit & (sizeof(Bytes) - 1)};
    }

private:
    template <unsigned First, unsigned Planes>
    [[CROSSPOINT_LANES]] Bytes best_merit(const requests<Bytes>& asked) const {
        if constexpr (Planes > 1) {
            return larger(best_merit<First, Planes / 2>(asked),
                          best_merit<First + Planes / 2, Planes / 2>(asked));
        } else {
            const Bytes all = asked.plane[First];
            const Bytes ahead = all & ~passed_.plane[First];
            return larger(
                bit_product(ahead & -ahead, constant<Bytes, counting_down<255 - 8 * First>>()),
                bit_product(all & -all, constant<Bytes, counting_down<127 - 8 * First>>()));
        }
    }

    requests<Bytes> passed_;  // The ports before each pointer.
};

// The top two bytes of every other word.
constexpr unsigned top_of_even_word(unsigned lane) {
    return lane % 16 / 2 * 16 + 6 + lane % 2;
}

template <class Bytes>
class bank<random_arbiters, Bytes> {
public:
    [[CROSSPOINT_LANES]] bank(const random_arbiters& state, unsigned size)
        : state_(state), arbiters_(_bzhi_u64(~0ULL, size)) {}

    [[CROSSPOINT_LANES]] choices<Bytes> choose(unsigned iteration,
                                               const requests<Bytes>& asked) const {
        const Bytes counts = count(asked);
        return {counts, select(asked, ranks(iteration, counts))};
    }

private:
    /// A rank is the whole part of a draw, as a fraction, times the count. The draw's top 16 bits
    /// decide it, and the factors' upper halves decide those, unless a carry from below could reach
    /// them. That is so for one arbiter in some thousands, and the bank is then done in full.
    [[CROSSPOINT_LANES]] Bytes ranks(unsigned iteration, Bytes counts) const {
        if (nonzero(counts & 0xfe) == 0) return Bytes{};  // No contest, as in most late iterations.
        const random_arbiters::logic logic = state_.in_iteration(iteration);
        std::array<traffic::word_lanes, requests<Bytes>::planes> draws;
        __m512i nearest_carry{};
        for (unsigned block = 0; block < draws.size(); ++block) {
            const auto [left, right] = traffic::stream_lanes::factors_of(
                traffic::load_block(logic.streams, arbiters_, block), logic.ahead);
            // Less than 2^33 short of the product's upper word.
            const traffic::word_lanes upper = traffic::half_product(left >> 32, right >> 32);
            nearest_carry = _mm512_max_epu16(nearest_carry, traffic::raw(upper));
            draws[block] = upper ^ (left * right);
        }
        constexpr __mmask32 bits_32_to_47 = 0x44444444;
        const bool may_carry =
            _mm512_mask_cmpge_epu16_mask(bits_32_to_47, nearest_carry, _mm512_set1_epi16(-2)) != 0;

        const auto tops = constant<bytes<64>, top_of_even_word>();
        const auto both = reinterpret_cast<pairs<Bytes>>(counts);
        const scaled even = scale(gathered<Bytes>(draws.data(), tops), both & 0xff);
        const scaled odd = scale(gathered<Bytes>(draws.data(), tops + 8), both >> 8);
        if (may_carry || nonzero(even.doubted | odd.doubted) != 0) [[unlikely]]
            return one_by_one(logic, counts);
        return reinterpret_cast<Bytes>(even.whole | odd.whole << 8);
    }

    struct scaled {
        pairs<Bytes> whole;
        pairs<Bytes> doubted;
    };

    [[CROSSPOINT_LANES]] static scaled scale(Bytes top_bits, pairs<Bytes> counts) {
        const auto tops = reinterpret_cast<pairs<Bytes>>(top_bits);
        // A fraction of 0 is doubted too, since `uniform_below` may reject that draw.
        return {upper_product(tops, counts),
                (tops + 1) * counts <= counts ? counts : pairs<Bytes>{}};
    }

    [[CROSSPOINT_LANES, gnu::noinline]] static Bytes one_by_one(random_arbiters::logic logic,
                                                                Bytes counts) {
        for (unsigned arbiter = 0; arbiter < sizeof(Bytes); ++arbiter) {
            if (counts[arbiter] == 0) continue;
            counts[arbiter] = static_cast<std::uint8_t>(logic.rank(arbiter, counts[arbiter]));
        }
        return counts;
    }

    const random_arbiters& state_;
    std::uint64_t arbiters_;
};

}  // namespace crosspoint::rtl::lanes
#endif
