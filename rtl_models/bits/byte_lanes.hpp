#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "traffic/lanes.hpp"

/// A byte for each of 16, 32 or 64 ports, in one vector. Narrower vectors answer sooner. The
/// instructions are spelled out, since the intrinsics have another name for each width.
#if defined(__x86_64__)
namespace crosspoint::rtl::lanes {

template <class Lane, unsigned Size>
struct vector_of {
    using type [[gnu::vector_size(Size)]] = Lane;
};
template <unsigned Ports>
using bytes = typename vector_of<std::uint8_t, Ports>::type;
/// The same register, as 16-bit lanes.
template <class Bytes>
using pairs = typename vector_of<std::uint16_t, sizeof(Bytes)>::type;

template <class Bytes, auto Make, std::size_t... Lane>
inline constexpr Bytes table{static_cast<std::uint8_t>(Make(Lane))...};

template <class Bytes, auto Make, std::size_t... Lane>
[[CROSSPOINT_LANES]] Bytes constant(std::index_sequence<Lane...> /*lanes*/) {
    return table<Bytes, Make, Lane...>;
}

/// `Make(lane)` in each lane.
template <class Bytes, auto Make>
[[CROSSPOINT_LANES]] Bytes constant() {
    return constant<Bytes, Make>(std::make_index_sequence<sizeof(Bytes)>{});
}

constexpr unsigned itself(unsigned lane) {
    return lane;
}

template <class Bytes>
[[CROSSPOINT_LANES]] Bytes each(unsigned value) {
    return Bytes{} + static_cast<std::uint8_t>(value);
}

template <class Bytes>
[[CROSSPOINT_LANES]] Bytes larger(Bytes one, Bytes other) {
    return one > other ? one : other;
}

/// Lane i is lane `indices[i]` of `entries`, modulo their number.
template <class Bytes>
[[CROSSPOINT_LANES]] Bytes look_up(Bytes entries, Bytes indices) {
    Bytes found;
    asm("vpermb %1, %2, %0" : "=v"(found) : "v"(entries), "v"(indices));
    return found;
}

/// `Make(indices[i] % 16)` in lane i, for indices below 128. `Make` repeats every 16 lanes.
template <auto Make, class Bytes>
[[CROSSPOINT_LANES]] Bytes of_nibbles(Bytes indices) {
    Bytes found;
    asm("vpshufb %2, %1, %0" : "=v"(found) : "v"(constant<Bytes, Make>()), "v"(indices));
    return found;
}

template <class Bytes>
[[CROSSPOINT_LANES]] Bytes count_bits(Bytes bits) {
    Bytes counts;
    asm("vpopcntb %1, %0" : "=v"(counts) : "v"(bits));
    return counts;
}

/// Bit b of a lane is the parity of what it shares with byte 7 - b of its word in `matrices`.
template <class Bytes>
[[CROSSPOINT_LANES]] Bytes bit_product(Bytes bits, Bytes matrices) {
    Bytes product;
    asm("vgf2p8affineqb $0, %2, %1, %0" : "=v"(product) : "v"(bits), "v"(matrices));
    return product;
}

template <class Pairs>
[[CROSSPOINT_LANES]] Pairs upper_product(Pairs left, Pairs right) {
    Pairs product;
    asm("vpmulhuw %2, %1, %0" : "=v"(product) : "v"(left), "v"(right));
    return product;
}

/// Bit i is set if lane i is not zero.
template <class Bytes>
[[CROSSPOINT_LANES]] std::uint64_t nonzero(Bytes values) {
    std::uint64_t mask = 0;
    asm("vptestmb %1, %1, %0" : "=k"(mask) : "v"(values));
    return mask;
}

/// Between widths. Lanes beyond the narrower one are undefined.
template <class To, class From>
[[CROSSPOINT_LANES]] To resized(From from) {
    if constexpr (sizeof(To) == sizeof(From)) {
        return reinterpret_cast<To>(from);
    } else if constexpr (sizeof(To) == 16) {
        return reinterpret_cast<To>(_mm512_castsi512_si128(from));
    } else if constexpr (sizeof(To) == 32) {
        return reinterpret_cast<To>(_mm512_castsi512_si256(from));
    } else if constexpr (sizeof(From) == 16) {
        return _mm512_castsi128_si512(reinterpret_cast<__m128i>(from));
    } else {
        return _mm512_castsi256_si512(reinterpret_cast<__m256i>(from));
    }
}

/// Of `words`, which has one for each lane, each 16 lanes take the bytes at `offsets` among their
/// own 16 words.
template <class Bytes>
[[CROSSPOINT_LANES]] Bytes gathered(const traffic::word_lanes* words, bytes<64> offsets) {
    __m512i all{};
    for (unsigned first = 0; first < sizeof(Bytes); first += 16, words += 2) {
        const __m512i some = _mm512_permutex2var_epi8(
            traffic::raw(words[0]), resized<__m512i>(offsets), traffic::raw(words[1]));
        all = first == 0
                  ? some
                  : _mm512_mask_mov_epi32(all, static_cast<__mmask16>(0xf << first / 4), some);
    }
    return resized<Bytes>(all);
}

constexpr unsigned own_word(unsigned lane) {
    return lane / 8;
}

/// Puts eight of `values`, from lane `first` on, in the byte at `offset` of each of eight `words`.
[[CROSSPOINT_LANES]] inline __m512i with_field(__m512i words, std::size_t offset, __m512i values,
                                               unsigned first) {
    return _mm512_mask_permutexvar_epi8(
        words, std::uint64_t{0x0101'0101'0101'0101} << offset,
        resized<__m512i>(constant<bytes<64>, own_word>() + each<bytes<64>>(first)), values);
}

}  // namespace crosspoint::rtl::lanes
#endif
