#pragma once

#include <cstdint>

namespace crosspoint::tb {

inline constexpr std::uint64_t digest_twist = 0x8ebc6af09c88c6e3;

/// The hash of one event. A digest is their sum, so the order within a cycle does not matter.
/// `when` comes from `digest_time`; `what` holds the input, the output and the arrival time.
inline std::uint64_t digest_event(std::uint64_t when, std::uint64_t what) {
    __extension__ using wide = unsigned __int128;
    const wide product = wide{what ^ when} * (what ^ digest_twist);
    return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
}

inline std::uint64_t digest_time(std::uint64_t time, bool is_drop) {
    return digest_event(is_drop ? 0x589965cc75374cc3 : 0x1d8e4e27c47d124f, time);
}

}  // namespace crosspoint::tb
