#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <cstdint>

#include "support/processor.hpp"

/// Eight words side by side, in AVX-512. Every function that touches them is marked
/// [[CROSSPOINT_LANES]], is called only if `use_lanes()`, and has a plain twin with the same
/// result.
#if defined(__x86_64__)
// GCC 12 takes the intrinsics' deliberately undefined operands for mistakes.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#define CROSSPOINT_LANES                                                                       \
    gnu::target(                                                                               \
        "bmi,bmi2,popcnt,gfni,avx512dq,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512bitalg," \
        "avx512vpopcntdq")

namespace crosspoint::traffic {

using word_lanes [[gnu::vector_size(64)]] = std::uint64_t;

[[CROSSPOINT_LANES]] inline __m512i raw(word_lanes words) {
    return reinterpret_cast<__m512i>(words);
}
[[CROSSPOINT_LANES]] inline word_lanes as_words(__m512i bits) {
    return reinterpret_cast<word_lanes>(bits);
}

/// The lanes that hold one of `count` items; all of them from eight on.
[[CROSSPOINT_LANES]] inline __mmask8 first_lanes(std::uint32_t count) {
    return static_cast<__mmask8>(_bzhi_u32(0xff, std::min(count, 8U)));
}

/// Items of one word each. Lanes that are not `used` are zero, and their memory is not touched.
template <class Item>
[[CROSSPOINT_LANES]] word_lanes load_lanes(const Item* items, __mmask8 used) {
    static_assert(sizeof(Item) == sizeof(std::uint64_t));
    return as_words(_mm512_maskz_loadu_epi64(used, items));
}

/// Items 8 * `block` on, of which only those with their bit in `used` exist.
template <class Item>
[[CROSSPOINT_LANES]] word_lanes load_block(const Item* items, std::uint64_t used, unsigned block) {
    return load_lanes(items + 8 * block, static_cast<__mmask8>(used >> 8 * block));
}

[[CROSSPOINT_LANES]] inline std::uint64_t sum_of(word_lanes words) {
    words += __builtin_shufflevector(words, words, 4, 5, 6, 7, 0, 1, 2, 3);
    words += __builtin_shufflevector(words, words, 2, 3, 0, 1, 6, 7, 4, 5);
    return words[0] + words[1];
}

/// The products of the lower 32 bits.
[[CROSSPOINT_LANES]] inline word_lanes half_product(word_lanes left, word_lanes right) {
    return as_words(_mm512_mul_epu32(raw(left), raw(right)));
}

/// The upper word of the 128-bit product, exclusive-or its lower word.
[[CROSSPOINT_LANES]] inline word_lanes folded_product(word_lanes left, word_lanes right) {
    const word_lanes middle = half_product(left >> 32, right) + (half_product(left, right) >> 32);
    const word_lanes carried = half_product(left, right >> 32) + (middle & 0xffffffff);
    const word_lanes upper =
        half_product(left >> 32, right >> 32) + (middle >> 32) + (carried >> 32);
    return upper ^ (left * right);
}

/// Eight adjacent random streams.
struct stream_lanes {
    /// Each stream's draw is the folded product of these two.
    struct factors {
        word_lanes left;
        word_lanes right;
    };

    [[CROSSPOINT_LANES]] static factors factors_of(word_lanes streams, std::uint64_t ahead) {
        const word_lanes counters = streams + ahead * random_stream::step;
        return {counters, counters ^ random_stream::twist};
    }

    [[CROSSPOINT_LANES]] static word_lanes draw(random_stream* streams, __mmask8 used) {
        const auto [left, right] = factors_of(load_lanes(streams, used), 0);
        _mm512_mask_storeu_epi64(streams, used, raw(left + random_stream::step));
        return folded_product(left, right);
    }
};

}  // namespace crosspoint::traffic
#endif
