#include "check/streams/episodes.hpp"

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace crosspoint::check::streams {
namespace {

using traffic::random_stream;

/// Chances are in 64ths.
constexpr unsigned always = 64;

bool happens(random_stream& random, unsigned chance) {
    return chance == always || (chance > 0 && random() % always < chance);
}

unsigned any_of(random_stream& random, std::initializer_list<unsigned> choices) {
    return choices.begin()[random.below(static_cast<std::uint32_t>(choices.size()))];
}

unsigned allowed_length(const switch_terms& terms, unsigned length) {
    return terms.has_in_last ? std::min(length, terms.max_packet) : 1;
}

/// Long enough for every rival to be served several times.
std::uint64_t cycles_to_show_a_wait(const switch_terms& terms) {
    return 48 + 8 * std::uint64_t{terms.inputs};
}

/// The script, and then its last `looped` passages for ever.
episode looping(script stimulus, std::size_t looped, std::uint64_t cycles, bool is_steady) {
    return {[stimulus = std::move(stimulus), looped, index = std::size_t{0},
             done = std::uint64_t{0}](const stream_bench& /*bench*/, moment& what) mutable {
                what = stimulus[index].what;
                if (++done < stimulus[index].cycles) return;
                done = 0;
                if (++index == stimulus.size()) index -= looped;
            },
            cycles, is_steady};
}

episode played_once(script stimulus) {
    const std::uint64_t cycles = cycles_in(stimulus);
    return looping(std::move(stimulus), 1, cycles, false);
}

/// A few single beats, which leave the arbiters in some state.
script stirred(const switch_terms& terms, random_stream& random) {
    script stimulus;
    for (unsigned cycles = random.below(4); cycles > 0; --cycles) {
        moment what;
        for (unsigned input = 0; input < terms.inputs; ++input) {
            if (happens(random, 24)) what.wishes.push_back({input, random.below(terms.outputs)});
        }
        stimulus.push_back({what});
    }
    return stimulus;
}

class random_traffic {
public:
    random_traffic(const switch_terms& terms, random_stream random, bool changes, bool with_resets)
        : terms_(&terms),
          tags_(terms),
          random_(random),
          changes_(changes),
          with_resets_(with_resets && terms.can_reset),
          senders_(terms.inputs),
          sinks_(terms.outputs) {}

    void operator()(const stream_bench& bench, moment& what) {
        what.clear();
        if (cycles_left_-- == 0) {
            begin_phase();
            what.reset = with_resets_ && bench.cycle() > 0 && happens(random_, 16);
            if (what.reset) return;
        }
        for (unsigned input = 0; input < terms_->inputs; ++input) {
            if (bench.is_free(input)) add_wish(input, bench.beats_into_packet(input), what);
        }
        for (unsigned output = 0; output < terms_->outputs && terms_->has_out_ready; ++output) {
            sink& its = sinks_[output];
            its.stalls = happens(random_, its.stalls ? its.stay_chance : its.stall_chance);
            if (its.stalls) what.stalled.push_back(output);
            if (its.waits) what.waiting.push_back(output);
        }
    }

private:
    struct sender {
        unsigned start_chance = 0;  ///< Of a packet, in a free cycle.
        unsigned beat_chance = 0;   ///< Of its next beat.
        unsigned home = 0;          ///< The output of its packets, unless they roam.
        unsigned output = 0, length = 1;
    };
    /// Stalls come in bursts, from a chain of two states.
    struct sink {
        unsigned stall_chance = 0, stay_chance = 0;
        bool waits = false;
        bool stalls = false;
    };

    sink any_sink() {
        // Never, seldom, half and most of the time, in turns, in short and long bursts, throughout.
        static constexpr std::pair<unsigned, unsigned> kinds[] = {
            {0, 0},   {0, 0},      {0, 0},  {8, 8},  {32, 32},
            {56, 56}, {always, 0}, {8, 52}, {2, 62}, {always, always}};
        const auto [stall, stay] = kinds[random_.below(std::size(kinds) - (changes_ ? 0 : 1))];
        return {stall, stay, sinks_can_wait(*terms_) && happens(random_, 12)};
    }

    void begin_phase() {
        cycles_left_ = changes_ ? any_of(random_, {8, 24, 64, 64, 160, 400}) : beat::never;
        roam_chance_ = any_of(random_, {0, 0, 8, 32, always, always});
        longest_ = allowed_length(*terms_, any_of(random_, {1, 1, 1, 2, 3, 4, 4, 9, 18, 70}));
        has_one_length_ = happens(random_, 12);
        ghost_chance_ = any_of(random_, {0, 0, 32});
        const bool sinks_are_alike = happens(random_, 32);
        for (sink& each : sinks_) {
            each = sinks_are_alike && &each != sinks_.data() ? sinks_.front() : any_sink();
        }
        // One home for all is an incast, and as many as there are outputs a permutation.
        const unsigned homes = any_of(random_, {1, 1, 2, terms_->outputs});
        const unsigned first_home = random_.below(terms_->outputs);
        const unsigned active_chance = any_of(random_, {0, 128 / terms_->inputs + 1, 32, 64, 64});
        const unsigned load = any_of(random_, {0, 4, 16, 32, 48, always, always, always});
        const unsigned pace = any_of(random_, {always, always, always, 56, 32, 6});
        for (unsigned input = 0; input < terms_->inputs; ++input) {
            sender& its = senders_[input];
            its.start_chance = load > 0 ? load : any_of(random_, {2, 32, always});
            if (!happens(random_, std::min(active_chance, always))) its.start_chance = 0;
            its.beat_chance = pace;
            its.home = (first_home + input % homes) % terms_->outputs;
        }
        if (!changes_) senders_[random_.below(terms_->inputs)].start_chance = always;
    }

    void add_wish(unsigned input, unsigned beats_so_far, moment& to) {
        sender& its = senders_[input];
        if (!happens(random_, beats_so_far == 0 ? its.start_chance : its.beat_chance)) {
            if (!happens(random_, ghost_chance_)) return;
            const bool last = !terms_->has_in_last || happens(random_, 32);
            to.wishes.push_back(
                {input, random_.below(terms_->outputs), last ? 1 : wish::goes_on, {}, false});
            return;
        }
        if (beats_so_far == 0) {
            its.output = happens(random_, roam_chance_) ? random_.below(terms_->outputs) : its.home;
            its.length = has_one_length_ ? longest_ : 1 + random_.below(longest_);
        }
        wish next{input, its.output, beats_so_far + 1 >= its.length ? 1 : wish::goes_on};
        // Wide tags would never be all zeros or all ones, which a design may take for "empty".
        if (terms_->data_bits > 8 && tags_.name_inputs() && happens(random_, 2)) {
            const std::uint64_t plain = happens(random_, 32) ? 0 : tags_.all_ones();
            if (tags_.input_of(plain) == input) next.data = plain;
        }
        to.wishes.push_back(next);
    }

    const switch_terms* terms_;
    beat_tags tags_;
    random_stream random_;
    bool changes_, with_resets_;
    std::vector<sender> senders_;
    std::vector<sink> sinks_;
    std::uint64_t cycles_left_ = 0;
    unsigned roam_chance_ = 0, ghost_chance_ = 0;
    unsigned longest_ = 1;
    bool has_one_length_ = false;
};

}  // namespace

episode changing_traffic(const switch_terms& terms, random_stream random, std::uint64_t cycles,
                         bool with_resets) {
    return {random_traffic{terms, random, true, with_resets}, cycles};
}

episode lasting_traffic(const switch_terms& terms, random_stream random) {
    return {random_traffic{terms, random, false, false}, 2 * cycles_to_show_a_wait(terms), true};
}

episode steady_senders(const switch_terms& terms, random_stream random,
                       const std::vector<unsigned>& outputs, bool is_plain) {
    const unsigned length = is_plain ? 1 : allowed_length(terms, any_of(random, {1, 1, 2, 3}));
    const unsigned pause = is_plain || !terms.has_out_ready ? 0 : any_of(random, {0, 1, 1, 2, 3});
    moment flowing;
    for (unsigned input = 0; input < terms.inputs; ++input) {
        if (outputs[input] >= terms.outputs) continue;
        flowing.wishes.push_back({input, outputs[input], length});
    }
    moment stalling = flowing;
    for (unsigned output = 0; output < terms.outputs; ++output) stalling.stalled.push_back(output);
    script stimulus = stirred(terms, random);
    stimulus.push_back({flowing});
    if (pause > 0) stimulus.push_back({stalling, pause});
    return looping(std::move(stimulus), pause > 0 ? 2 : 1,
                   cycles_to_show_a_wait(terms) * (length + pause), true);
}

episode rhythm(const switch_terms& terms, random_stream random) {
    const unsigned period = 2 + random.below(3);
    const unsigned length = allowed_length(terms, any_of(random, {1, 1, 1, 2}));
    const unsigned stall_chance = terms.has_out_ready ? any_of(random, {0, 0, 32}) : 0;
    const unsigned outputs = std::min(terms.outputs, any_of(random, {1, 2, 2, terms.outputs}));
    const unsigned first_output = random.below(terms.outputs);
    std::vector<moment> beats(period);
    for (unsigned input = 0; input < terms.inputs; ++input) {
        const unsigned chance = any_of(random, {0, 32, 32, always});
        const bool roams = happens(random, 16);
        unsigned output = random.below(outputs);
        for (moment& each : beats) {
            if (roams) output = random.below(outputs);
            if (!happens(random, chance)) continue;
            each.wishes.push_back({input, (first_output + output) % terms.outputs, length});
        }
    }
    script stimulus = stirred(terms, random);
    for (moment& each : beats) {
        for (unsigned output = 0; output < terms.outputs && &each != beats.data(); ++output) {
            if (happens(random, stall_chance)) each.stalled.push_back(output);
        }
        stimulus.push_back({each});
    }
    return looping(std::move(stimulus), period, 2 * cycles_to_show_a_wait(terms), true);
}

episode long_stall(const switch_terms& terms, random_stream random, std::uint64_t cycles) {
    const unsigned incast = random.below(terms.outputs);
    moment busy;
    for (unsigned input = 0; input < terms.inputs; ++input) {
        busy.wishes.push_back({input, input < 2 ? incast : random.below(terms.outputs),
                               allowed_length(terms, any_of(random, {1, 3, 5}))});
    }
    moment stalled = busy;
    for (unsigned output = 0; output < terms.outputs; ++output) stalled.stalled.push_back(output);
    return played_once({{busy, 1 + random.below(8)}, {stalled, cycles}, {busy, 32}});
}

episode long_gap(const switch_terms& terms, random_stream random, std::uint64_t cycles) {
    const unsigned owner = random.below(terms.inputs);
    const unsigned output = random.below(terms.outputs);
    const unsigned length = allowed_length(terms, 3);
    moment rivals;
    for (unsigned input = 0; input < terms.inputs && terms.has_in_last; ++input) {
        if (input != owner) rivals.wishes.push_back({input, output, length});
    }
    const moment start{.wishes = {{owner, output, length}}};
    return played_once({{start, 1}, {{}, 4}, {rivals, cycles}, {start, 8}});
}

episode longest_packets(const switch_terms& terms, random_stream random) {
    const unsigned output = random.below(terms.outputs);
    const unsigned first = random.below(std::max(terms.inputs - 1, 1U));
    moment both;
    for (unsigned input = first; input < std::min(first + 2, terms.inputs); ++input) {
        both.wishes.push_back({input, output, allowed_length(terms, terms.max_packet)});
    }
    return played_once({{both, 4 * std::uint64_t{terms.max_packet}}});
}

}  // namespace crosspoint::check::streams
