#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <string>
#include <vector>

#include "check/streams/vocabulary.hpp"

namespace crosspoint::check::streams {

struct beat {
    static constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

    unsigned input = 0;
    unsigned output = 0;
    std::uint64_t data = 0;
    bool first = true;
    bool last = true;
    std::uint64_t offered = 0;  ///< The cycle, as is `accepted`.
    std::uint64_t accepted = never;
    std::uint64_t serial = 0;  ///< Among its input's beats.
    std::uint64_t next_in_flow = never;
    bool delivered = false;

    /// "the beat 0x1f that input 0 offered for output 2 in cycle 7"
    [[nodiscard]] std::string describe(const switch_terms& terms) const;
    /// Whether these pins show it, as far as the switch has pins.
    [[nodiscard]] bool is_shown_by(const sink_pins& pins, const switch_terms& terms) const {
        return pins.data == data && pins.damage == 0 && (!terms.has_out_last || pins.last == last);
    }
};

/// The beats that a switch owes. One is owed from the cycle in which it is offered, since a switch
/// may pass a beat on first and accept it later.
class beat_ledger {
public:
    /// `by_input` says that no two inputs send the same data. Without that a beat's flow is
    /// unknown, so it may come out in any order.
    beat_ledger(const switch_terms& terms, bool by_input);

    [[nodiscard]] bool by_input() const { return by_input_; }
    void clear();

    /// Gives it its serial number.
    void offer(beat fresh);
    [[nodiscard]] std::uint64_t next_serial(unsigned input) const { return logs_[input].end(); }
    /// Of the input's newest beat, which it returns.
    beat accept(unsigned input, std::uint64_t cycle);
    /// The beat that may rightly come out as `pins`; null if there is none.
    [[nodiscard]] const beat* match(unsigned output, const sink_pins& pins) const;
    void deliver(const beat& matched);

    [[nodiscard]] std::uint64_t owed() const { return owed_; }
    [[nodiscard]] std::uint64_t owed_to(unsigned output) const { return owed_to_[output]; }
    /// Whether an input other than this one has a beat for the output.
    [[nodiscard]] bool has_rival(unsigned input, unsigned output) const {
        return owed_to_[output] > flow_of(input, output).owed;
    }
    /// Null if the input has none.
    [[nodiscard]] const beat* oldest_owed(unsigned input) const;
    [[nodiscard]] const beat* newest(unsigned input) const;
    /// In the order in which they were offered.
    [[nodiscard]] std::vector<beat> all_owed() const;

private:
    /// An input's beats, from the oldest that is not both accepted and delivered.
    struct log {
        std::deque<beat> beats;
        std::uint64_t begin = 0;

        [[nodiscard]] std::uint64_t end() const { return begin + beats.size(); }
        [[nodiscard]] const beat& at(std::uint64_t serial) const { return beats[serial - begin]; }
        beat& at(std::uint64_t serial) { return beats[serial - begin]; }
        void forget_settled();
    };
    struct flow {
        std::uint64_t head = beat::never, tail = beat::never, owed = 0;
    };

    [[nodiscard]] const flow& flow_of(unsigned input, unsigned output) const {
        return flows_[std::size_t{output} * terms_.inputs + input];
    }
    flow& flow_of(unsigned input, unsigned output) {
        return flows_[std::size_t{output} * terms_.inputs + input];
    }

    const switch_terms& terms_;
    bool by_input_;
    std::vector<log> logs_;
    std::vector<flow> flows_;
    std::vector<std::uint64_t> owed_to_;
    std::uint64_t owed_ = 0;
};

}  // namespace crosspoint::check::streams
