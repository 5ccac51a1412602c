#pragma once

#include <cstdint>
#include <string_view>

namespace crosspoint::traffic {

/// A counter-based stream of 64-bit numbers (the wyrand construction), one for each source and
/// arbiter. It is a uniform random bit generator, so Boost.Random's distributions accept it.
///
/// Reading is separate from advancing: combinational logic may `peek` any number of times, and
/// only the clock edge calls `advance`.
class random_stream {
public:
    using result_type = std::uint64_t;

    /// Streams that differ in any argument are unrelated. `role` is a name such as "grant".
    random_stream(std::uint64_t seed, std::string_view role, std::uint64_t port);

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    /// The number that lies `ahead` draws from here.
    [[nodiscard]] result_type peek(std::uint64_t ahead = 0) const {
        return scramble(counter_ + ahead * step);
    }
    void advance(std::uint64_t draws = 1) { counter_ += draws * step; }

    result_type operator()() {
        const result_type bits = peek();
        advance();
        return bits;
    }

    /// Exactly uniform on [0, bound), bound > 0. Consumes one draw.
    std::uint32_t below(std::uint32_t bound) { return uniform_below((*this)(), bound); }

    /// Moves to an unrelated stream, so that copies of one state can have independent futures.
    void branch(std::uint64_t salt);

    /// Maps uniform bits to an exactly uniform integer in [0, bound), by Lemire's multiplication.
    /// The few values that would bias it are scrambled again, which keeps this a pure function.
    static std::uint32_t uniform_below(std::uint64_t bits, std::uint32_t bound) {
        wide product = wide{bits} * bound;
        if (static_cast<std::uint64_t>(product) < bound) [[unlikely]] {
            const std::uint64_t biased = (std::uint64_t{0} - bound) % bound;
            while (static_cast<std::uint64_t>(product) < biased) {
                bits = scramble(bits + step);
                product = wide{bits} * bound;
            }
        }
        return static_cast<std::uint32_t>(product >> 64);
    }

private:
    friend struct stream_lanes;

    __extension__ using wide = unsigned __int128;
    static constexpr std::uint64_t step = 0xa0761d6478bd642f;
    static constexpr std::uint64_t twist = 0xe7037ed1a0b428db;

    static result_type scramble(std::uint64_t counter) {
        const wide product = wide{counter} * (counter ^ twist);
        return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
    }

    std::uint64_t counter_;
};

}  // namespace crosspoint::traffic
