#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "traffic/port_streams.hpp"

/// A bank has one arbiter for each port on one side of the switch. `in_iteration` gives their
/// combinational logic, as a value that fits in registers: its `choose` names one of an arbiter's
/// requesters, of which there is at least one. At the clock edge, `favour_after` is called for each
/// choice that counts, then `commit` once.
namespace crosspoint::rtl {

struct bank_parameters {
    unsigned arbiters = 1;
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

    struct logic {
        const traffic::random_stream* streams;
        std::uint64_t ahead;

        /// Which of `requesters` wins, counted in rising order from 0.
        [[nodiscard]] unsigned rank(unsigned arbiter, unsigned requesters) const {
            return traffic::random_stream::uniform_below(streams[arbiter].peek(ahead), requesters);
        }
        template <class Tuning>
        [[nodiscard]] unsigned choose(unsigned arbiter,
                                      const typename Tuning::mask& requesters) const {
            return Tuning::select(requesters, [&](unsigned count) { return rank(arbiter, count); });
        }
    };
    [[nodiscard]] logic in_iteration(unsigned iteration) const {
        return {&streams_[0], drawn_ + iteration};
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

    struct logic {
        const std::uint16_t* pointers;

        template <class Tuning>
        [[nodiscard]] unsigned choose(unsigned arbiter,
                                      const typename Tuning::mask& requesters) const {
            return Tuning::next_from(requesters, pointers[arbiter]);
        }
    };
    [[nodiscard]] logic in_iteration(unsigned /*iteration*/) const { return {pointers_.data()}; }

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
