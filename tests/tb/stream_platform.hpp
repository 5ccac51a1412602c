#pragma once

#include <crosspoint/rtl_models/stream_switch.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <deque>
#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "rtl_models/modules/kernel_session.hpp"

namespace crosspoint::tb {

using word_stream = rtl::stream<std::uint64_t>;
using word_switch = rtl::stream_switch<std::uint64_t>;

/// A beat as its sink saw it. Its data is `lane << 32 | number`, by the lane that sent it.
struct seen_beat {
    unsigned cycle, lane, source, destination;
    std::uint64_t data;
    bool last;

    [[nodiscard]] unsigned sender() const { return static_cast<unsigned>(data >> 32); }
    friend bool operator==(const seen_beat&, const seen_beat&) = default;
};

/// Sources and sinks that keep the handshake, and hold a switch's outputs to it.
class stream_platform {
public:
    rtl::kernel_session kernel;
    sc_core::sc_signal<bool> clock, reset;
    sc_core::sc_vector<word_stream> sources{"source"}, sinks{"sink"};

    double load = 1;
    unsigned destinations = 1;
    unsigned packet_length = 1;
    std::function<bool(unsigned lane)> is_ready = [](unsigned /*lane*/) { return true; };
    traffic::random_stream random{1, "platform", 0};

    std::vector<seen_beat> sent, received;
    unsigned unstable_beats = 0;

    void attach(word_switch& first, word_switch& last) {
        sources.init(first.in_valid_i.size());
        sinks.init(last.out_valid_o.size());
        for (unsigned lane = 0; lane < sources.size(); ++lane)
            first.bind_input(lane, sources[lane]);
        for (unsigned lane = 0; lane < sinks.size(); ++lane) last.bind_output(lane, sinks[lane]);
        numbers_.resize(sources.size());
    }

    bool chance(double probability) { return random.below(1000) < 1000 * probability; }

    void run(unsigned cycles) {
        for (const unsigned end = cycle_ + cycles; cycle_ < end; ++cycle_) {
            std::map<unsigned, seen_beat> stalled;
            std::vector<bool> passed;
            for (unsigned lane = 0; lane < sources.size(); ++lane) {
                passed.push_back(sources[lane].passes());
                if (passed.back()) sent.push_back(look(sources, lane));
            }
            for (unsigned lane = 0; lane < sinks.size(); ++lane) {
                if (sinks[lane].passes()) received.push_back(look(sinks, lane));
                if (sinks[lane].valid && !sinks[lane].ready)
                    stalled.emplace(lane, look(sinks, lane));
            }
            half_cycle(true);
            for (const auto& [lane, before] : stalled) {
                unstable_beats += !sinks[lane].valid || look(sinks, lane) != before ? 1 : 0;
            }
            for (unsigned lane = 0; lane < sources.size(); ++lane) {
                if (passed[lane] || !sources[lane].valid) offer(lane);
            }
            for (unsigned lane = 0; lane < sinks.size(); ++lane) sinks[lane].ready = is_ready(lane);
            half_cycle(false);
        }
    }

    /// Finishes the packets under way, and lets all of them out.
    void drain(unsigned cycles) {
        load = 0;
        is_ready = [](unsigned /*lane*/) { return true; };
        run(cycles);
    }

    /// One cycle of reset, after which the sources start again from their first beat.
    void restart(bool level = true) {
        for (word_stream& each : sources) each.valid = false;
        for (word_stream& each : sinks) each.ready = false;
        reset = level;
        half_cycle(false);
        half_cycle(true);
        reset = !level;
        half_cycle(false);
        random = {1, "platform", 0};
        numbers_.assign(numbers_.size(), 0);
        sent.clear();
        received.clear();
        cycle_ = 0;
    }

    /// The words and `last` marks of each sending lane and destination, in order.
    using flows =
        std::map<std::pair<unsigned, unsigned>, std::vector<std::pair<std::uint64_t, bool>>>;
    static flows by_flow(const std::vector<seen_beat>& beats) {
        flows sorted;
        for (const seen_beat& each : beats) {
            sorted[{each.sender(), each.destination}].emplace_back(each.data, each.last);
        }
        return sorted;
    }

private:
    void half_cycle(bool level) {
        clock = level;
        rtl::kernel_session::run({5, sc_core::SC_NS});
    }

    seen_beat look(const sc_core::sc_vector<word_stream>& side, unsigned lane) const {
        const word_stream& pins = side[lane];
        return {cycle_, lane, pins.source, pins.destination, pins.data, pins.last};
    }

    void offer(unsigned lane) {
        word_stream& pins = sources[lane];
        const bool starts_packet = numbers_[lane] % packet_length == 0;
        const bool offers = !starts_packet || chance(load);
        pins.valid = offers;
        if (!offers) return;
        if (starts_packet) pins.destination = random.below(destinations);
        pins.data = std::uint64_t{lane} << 32 | numbers_[lane];
        pins.last = ++numbers_[lane] % packet_length == 0;
    }

    std::vector<unsigned> numbers_;
    unsigned cycle_ = 0;
};

}  // namespace crosspoint::tb
