#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "traffic/port_streams.hpp"

/// A bank has one arbiter for each port on one side of the switch. `choose` names one of an
/// arbiter's requesters, of which there is at least one, and changes nothing. At the clock edge,
/// `favour_after` is called for each choice that counts, then `commit` once.
namespace crosspoint::rtl {

struct bank_parameters {
    unsigned arbiters = 1;
    unsigned requesters = 1;
    unsigned iterations = 1;  ///< Choices that an arbiter may make in one slot.
    std::uint64_t seed = 1;
    std::string_view role;  ///< Names the random streams.
};

/// Exactly uniform over the requesters, and independent between arbiters, iterations and slots.
class random_arbiters {
public:
    explicit random_arbiters(const bank_parameters& bank)
        : streams_(bank.seed, bank.role, bank.arbiters), iterations_(bank.iterations) {}

    static constexpr bool has_priority = false;

    template <class Tuning>
    [[nodiscard]] unsigned choose(unsigned arbiter, const typename Tuning::mask& requesters,
                                  unsigned iteration) const {
        const std::uint64_t bits = streams_[arbiter].peek(drawn_ + iteration);
        return Tuning::select(requesters,
                              traffic::random_stream::uniform_below(bits, requesters.count()));
    }

    void favour_after(unsigned /*arbiter*/, unsigned /*winner*/) {}
    void commit() { drawn_ += iterations_; }
    void branch(std::uint64_t salt) { streams_.branch(salt); }

private:
    traffic::port_streams streams_;
    unsigned iterations_;
    std::uint64_t drawn_ = 0;  // All streams move in step, so one counter serves them.
};

/// The first requester from a pointer on, in rising order. Pointers start at 0.
class round_robin_arbiters {
public:
    explicit round_robin_arbiters(const bank_parameters& bank) : pointers_(bank.arbiters) {}

    static constexpr bool has_priority = true;

    template <class Tuning>
    [[nodiscard]] unsigned choose(unsigned arbiter, const typename Tuning::mask& requesters,
                                  unsigned /*iteration*/) const {
        return requesters.next_from(pointers_[arbiter]);
    }

    /// Puts `winner` last. A pointer past the last port scans from the first.
    void favour_after(unsigned arbiter, unsigned winner) {
        pointers_[arbiter] = static_cast<std::uint16_t>(winner + 1);
    }
    void commit() {}
    void branch(std::uint64_t /*salt*/) {}

private:
    std::vector<std::uint16_t> pointers_;
};

}  // namespace crosspoint::rtl
