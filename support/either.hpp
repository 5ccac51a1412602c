#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

namespace crosspoint::support {

/// `first ? one : other` for a value of 4 or 8 bytes, without a branch: for conditions that follow
/// the traffic, which no predictor can guess.
template <class Value>
Value either(bool first, Value one, Value other) {
    using word = std::conditional_t<sizeof(Value) == 8, std::uint64_t, std::uint32_t>;
    const auto wanted = std::bit_cast<word>(one);
    auto chosen = std::bit_cast<word>(other);
#if defined(__x86_64__)
    // The compiler would turn several choices on one condition back into a branch.
    asm("test %1, %1\n\tcmovne %2, %0" : "+r"(chosen) : "q"(first), "r"(wanted) : "cc");
#else
    chosen ^= (chosen ^ wanted) & (word{0} - word{first});
#endif
    return std::bit_cast<Value>(chosen);
}

}  // namespace crosspoint::support
