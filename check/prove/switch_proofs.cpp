#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <memory>
#include <stdexcept>
#include <utility>

#include "check/prove/contest.hpp"
#include "check/prove/prove.hpp"
#include "check/prove/stream_harness.hpp"
#include "check/streams/switch_check.hpp"

namespace crosspoint::check::prove {
namespace {

using designs::switch_property;

/// Enough for the bench's test of shares to come to a verdict.
constexpr std::size_t loops_to_settle_shares = 10'000;

std::string name_of(switch_property which) {
    return std::string{designs::switch_property_names[index_of(which)]};
}

/// What becomes of the one marked beat.
struct beat_watch {
    explicit beat_watch(const stream_harness& pins) {
        const memory& regs = pins.regs;
        const net was_owed = regs.bit();
        owed = was_owed | any(pins.marks_now);
        word sightings;
        for (std::size_t output = 0; output < pins.sinks.size(); ++output) {
            const stream_harness::sink& each = pins.sinks[output];
            const net seen = each.takes() & ~(each.data[0] ^ pins.marked_data[0]);
            sightings.push_back(seen);
            goes_wrong |= seen & ~is(pins.marked_output, output);
        }
        comes_out = any(sightings);
        goes_wrong |= comes_out & ~owed;
        regs.keep(was_owed, owed & ~comes_out);
        seen_at = std::move(sightings);
    }

    net owed, comes_out;
    net goes_wrong;  ///< It comes out elsewhere, or twice, or another beat looks like it.
    word seen_at;
};

class switch_prover {
public:
    switch_prover(session& proofs, const std::shared_ptr<const designs::stream_design>& design,
                  const netlist& gates, streams::switch_result& result)
        : proofs_(proofs),
          result_(result),
          design_(*design),
          terms_(design->file.terms),
          subject_{design->file.rtl, design->compiled.ports, design->wires, gates},
          device_(make_stream_device(design, result.options.seed)) {}

    void run() {
        const stream_harness& plain = *harness(marking::none);
        plain.hold_to(*device_, proofs_.random_trace({plain.regs.reset()}));
        add_output_stable(plain);
        add_waits_and_shares(plain);
        bool derails = false;
        for (std::size_t index = 0; index < result_.found.failures.size(); ++index) {
            derails |= result_.found.failures[index] && streams::delivery_properties()[index];
        }
        if (derails) {
            pass_over_marked(
                "beats cannot be followed through a switch that fails to deliver them");
        } else {
            add_packets_whole();
            add_delivery();
            add_flow_order();
        }
        proofs_.run();
        pass_over_marked("the data is too narrow to mark a beat");
    }

private:
    void pass_over_marked(const std::string& reason) {
        for (std::size_t index = 0; index <= index_of(switch_property::packets_whole); ++index) {
            if (index == index_of(switch_property::output_stable)) continue;
            proofs_.pass_over(designs::switch_property_names[index], reason);
        }
    }

    /// Null if the data has too few bits.
    const stream_harness* harness(marking marks) {
        if (!stream_harness::can_carry(marks, terms_)) return nullptr;
        return &harnesses_.emplace_back(subject_, design_, marks, proofs_.logic());
    }

    /// First with the bench's tags, by which it can say best what went wrong. Any failure of
    /// delivery counts for any other, since one wrong beat can look like several faults.
    bool replay(const stream_harness& pins, const witness& found, switch_property which) {
        const std::size_t rounds =
            which == switch_property::fair
                ? loops_to_settle_shares
                : 2 + terms_.loose_max_wait() + terms_.max_wait() + terms_.max_latency;
        const trace path = unrolled(found, rounds);
        const bool may_wait = sinks_can_wait() && (which == switch_property::delivered_once ||
                                                   which == switch_property::deadlock_free);
        for (const bool spell_out : {false, true}) {
            streams::script stimulus = pins.script_of(path, spell_out);
            if (breaks(stimulus, which)) return true;
            if (!may_wait) continue;
            streams::moment waits;  // The bench drains with the sinks of the last cycle.
            for (unsigned output = 0; output < terms_.outputs; ++output)
                waits.waiting.push_back(output);
            append(stimulus, waits);
            if (breaks(stimulus, which)) return true;
        }
        return false;
    }

    bool breaks(const streams::script& stimulus, switch_property which) {
        const auto failures = streams::replay_script(terms_, *device_, stimulus).failures;
        const designs::switch_property_set alike = streams::delivery_properties();
        for (std::size_t index = 0; index < failures.size(); ++index) {
            const bool counts =
                index == index_of(which) || (alike[index] && alike[index_of(which)]);
            if (!failures[index] || !counts) continue;
            if (result_.found.failures[index] ||
                add_counterexample(terms_, *device_, static_cast<switch_property>(index), stimulus,
                                   result_)) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] bool sinks_can_wait() const {
        return terms_.has_out_valid && terms_.has_out_ready;
    }

    /// The last `drained` steps of a counterexample are left to the bench's own drain.
    progress never(const stream_harness& pins, net bad, switch_property which,
                   const std::string& claim, std::size_t drained = 0) {
        progress result = proofs_.never(bad, claim, [&](witness found) {
            found.path.resize(found.path.size() - drained);
            return replay(pins, found, which);
        });
        if (!result || result->outcome != proof_outcome::refuted ||
            result_.found.failures[index_of(which)]) {
            return result;
        }
        return proof_result{proof_outcome::unknown, "another property of delivery fails first"};
    }

    void add_never(const stream_harness& pins, switch_property which, net bad, net premise,
                   const std::string& premise_words, const std::string& claim) {
        bad &= ~pins.regs.reset();
        proofs_.add({name_of(which), premise, premise_words,
                     [this, &pins, bad, which, claim](std::string& /*so_far*/) {
                         return never(pins, bad, which, claim);
                     }});
    }

    void add_output_stable(const stream_harness& pins) {
        net bad;
        net any_refused;
        for (const stream_harness::sink& each : pins.sinks) {
            word shown = each.data;
            shown.push_back(each.last);
            const net was_refused = pins.regs.before(each.valid & ~each.ready);
            bad |= was_refused & ~(each.valid & same(shown, pins.regs.before(shown)));
            any_refused |= was_refused;
        }
        add_never(pins, switch_property::output_stable, bad, any_refused,
                  "a beat that is offered and not taken", "");
    }

    void add_packets_whole() {
        if (!proofs_.is_open(name_of(switch_property::packets_whole))) return;
        const stream_harness* pins = harness(marking::by_input);
        if (pins == nullptr) return;
        net bad;
        net any_goes_on;
        for (const stream_harness::sink& each : pins->sinks) {
            const net is_inside = pins->regs.bit();
            const net colour = pins->regs.bit();
            const net last = terms_.has_out_last ? each.last : each.data[1];
            pins->regs.keep(is_inside, mux(each.takes(), ~last, is_inside));
            pins->regs.keep(colour, mux(each.takes(), each.data[0], colour));
            bad |= each.takes() & is_inside & (colour ^ each.data[0]);
            any_goes_on |= each.takes() & is_inside;
        }
        add_never(*pins, switch_property::packets_whole, bad, any_goes_on,
                  "a packet of several beats", "");
    }

    /// Each sink is ready, or waits only for valid. The sources do no more than end their packets.
    [[nodiscard]] net is_draining(const stream_harness& pins) const {
        net drains{true};
        for (const stream_harness::sink& each : pins.sinks) {
            const net waits = sinks_can_wait() ? pins.regs.any_constant(1)[0] : net{false};
            drains &= each.ready ^ (waits & ~pins.regs.before(each.valid & ~each.ready));
        }
        for (const stream_harness::source& each : pins.sources) {
            drains &=
                each.was_held | mux(each.was_in_packet, each.begins & each.last, ~each.begins);
        }
        return drains;
    }

    void add_delivery() {
        const stream_harness* pins = harness(marking::one_beat);
        if (pins == nullptr) return;
        const beat_watch beat{*pins};
        // One bit at a time, so that no question has the rest of the data in it.
        word wrong_bits(pins->marked_data.size());
        for (std::size_t output = 0; output < pins->sinks.size(); ++output) {
            const stream_harness::sink& each = pins->sinks[output];
            for (std::size_t bit = 1; bit < wrong_bits.size(); ++bit) {
                wrong_bits[bit] |= beat.seen_at[output] & (each.data[bit] ^ pins->marked_data[bit]);
            }
            if (terms_.has_out_last)
                wrong_bits[0] |= beat.seen_at[output] & (each.last ^ pins->marked_last);
        }
        const net counts = ~pins->regs.reset();
        goes_wrong_ = beat.goes_wrong & counts;
        wrong_bits.insert(wrong_bits.begin(), beat.goes_wrong);
        const std::string premise = "a beat that comes out";
        const std::string claim = "for any one beat";
        add_never(*pins, switch_property::right_output, beat.goes_wrong, beat.comes_out, premise,
                  claim);
        proofs_.add({name_of(switch_property::data_intact), beat.comes_out, premise,
                     [this, pins, claim, parts = wrong_bits & counts](std::string& /*so_far*/) {
                         progress result;
                         for (const net each : parts) {
                             result = never(*pins, each, switch_property::data_intact, claim);
                             if (!result || result->outcome != proof_outcome::proved) break;
                         }
                         return result;
                     }});

        net is_refused;
        net moves;
        for (const stream_harness::source& each : pins->sources) {
            is_refused |= each.was_held;
            moves |= each.accepted;
        }
        for (const stream_harness::sink& each : pins->sinks) moves |= each.takes();
        is_still_ = (beat.owed | is_refused) & is_draining(*pins) & ~moves & counts;
        too_still_ = is_still_;
        for (const auto which : {switch_property::delivered_once, switch_property::deadlock_free}) {
            proofs_.add(
                {name_of(which), beat.comes_out, premise, [this, pins, which](std::string& so_far) {
                     return prove_draining(*pins, which, so_far);
                 }});
        }
    }

    /// No beat comes out twice, so only so many can move. A switch that never stands still for long
    /// while it owes the marked beat must therefore deliver it.
    progress prove_draining(const stream_harness& pins, switch_property which,
                            std::string& so_far) {
        progress safety = never(pins, goes_wrong_, which, "");
        if (!safety || safety->outcome != proof_outcome::proved) return safety;
        so_far = "no beat comes out twice, but whether the switch can stand still is not known";
        while (true) {
            const reachability& found = proofs_.abc().ask(too_still_);
            if (!found.reached() || still_cycles_ == terms_.max_latency) {
                return never(pins, too_still_, which,
                             fmt::format("while it drains, a beat moves at least once in {} cycles",
                                         still_cycles_ + 1),
                             still_cycles_ + 1);
            }
            if (replay(pins, {found.path}, which)) return never(pins, too_still_, which, "");
            still_cycles_ = std::min(2 * still_cycles_ + 2, terms_.max_latency);
            too_still_ = pins.regs.exceeds(is_still_, ~is_still_, still_cycles_);
        }
    }

    void add_flow_order() {
        if (!proofs_.is_open(name_of(switch_property::flow_order))) return;
        const stream_harness* pins = harness(marking::one_beat_and_later);
        if (pins == nullptr) return;
        const beat_watch beat{*pins};
        net later_comes_out;
        for (const stream_harness::sink& each : pins->sinks) {
            later_comes_out |= each.takes() & each.data[1];
        }
        add_never(*pins, switch_property::flow_order, beat.owed & later_comes_out, later_comes_out,
                  "two beats of one flow that come out", "for any one beat");
    }

    /// As streams::beat_waits, where a beat waits only at its input.
    [[nodiscard]] contest contest_at_the_inputs(const stream_harness& pins) const {
        const memory& regs = pins.regs;
        contest rivals{.regs = regs,
                       .has_one_output = terms_.outputs == 1,
                       .max_wait = terms_.max_wait(),
                       .idle_limit = terms_.loose_max_wait() + terms_.max_latency,
                       .weights = terms_.weights};
        std::vector<word> named;
        word started(terms_.outputs);
        word held_up(terms_.outputs);
        net is_steady{true};
        for (const stream_harness::source& each : pins.sources) {
            const word& output = named.emplace_back(decoded(each.output, terms_.outputs));
            const word open_at = regs.bits(terms_.has_in_last ? terms_.outputs : 0);
            const word now_open = mux(
                each.accepted,
                word(output.begin(), output.begin() + std::ssize(open_at)) & ~each.last, open_at);
            regs.keep(open_at, now_open);
            rivals.waits.push_back(each.valid & ~each.accepted & ~regs.reset());
            rivals.wins.push_back(each.accepted & ~any(open_at));
            started = started | (output & rivals.wins.back());
            for (std::size_t j = 0; j < output.size(); ++j) {
                held_up[j] |= output[j] & rivals.waits.back() & ~pins.sinks[j].ready;
                if (!now_open.empty()) held_up[j] |= now_open[j];
            }
            const word wish = output & each.valid;
            is_steady &= same(wish, regs.before(wish));
        }
        for (std::size_t input = 0; input < named.size(); ++input) {
            const word& output = named[input];
            const net counts = rivals.waits[input] & ~any(held_up & ~output);
            net is_busy = any(held_up & output);
            for (std::size_t j = 0; j < output.size(); ++j)
                is_busy |= output[j] & pins.sinks[j].valid;
            rivals.loses.push_back(counts & any(started & output));
            rivals.idles.push_back(counts & any(started) & ~is_busy);
        }
        rivals.stops_idling = ~rivals.waits;
        rivals.shares = rivals.wins;
        for (std::size_t input = 0; input < named.size(); ++input) {
            named[input] = named[input] & pins.sources[input].valid;
        }
        rivals.are_steady_rivals = [named, is_steady](const word& a, const word& b) {
            return is_steady & any(pick(a, named) & pick(b, named));
        };
        rivals.watch_turns();
        return rivals;
    }

    void add_waits_and_shares(const stream_harness& pins) {
        const auto promises = {switch_property::starvation_free, switch_property::fair};
        if (terms_.has_out_valid) {
            for (const switch_property which : promises) {
                proofs_.pass_over(name_of(which),
                                  "it is proved only of a switch without `out-valid`");
            }
            return;
        }
        const auto replay_of = [&](switch_property which) {
            return
                [this, &pins, which](const witness& found) { return replay(pins, found, which); };
        };
        const auto measure = [this, &pins](const trace& path) {
            return streams::replay_script(terms_, *device_, pins.script_of(path, false))
                .seen.longest_wait;
        };
        const contest rivals = contest_at_the_inputs(pins);
        add_starvation_goal(proofs_, rivals,
                            {result_.found.seen.longest_wait, measure,
                             replay_of(switch_property::starvation_free)});
        add_fairness_goal(proofs_, rivals, replay_of(switch_property::fair));
    }

    session& proofs_;
    streams::switch_result& result_;
    const designs::stream_design& design_;
    const designs::switch_terms& terms_;
    proof_subject subject_;
    std::unique_ptr<designs::stream_device> device_;
    std::list<stream_harness> harnesses_;
    net goes_wrong_, is_still_, too_still_;
    std::uint64_t still_cycles_ = 0;
};

}  // namespace

streams::switch_result check_and_prove(const std::shared_ptr<const designs::stream_design>& design,
                                       const check_options& options, const proof_options& proving) {
    if (!proving.equivalent_to.empty()) {
        throw std::invalid_argument(
            "--equivalent-to compares arbiters or schedulers, not switches");
    }
    const std::string blif = prepare_proof(design->compiled.verilog);
    streams::switch_result result = streams::run_switch_check(design, options);
    prove_into(result, proving.seconds, [&](session& proofs) {
        const netlist gates{blif};
        switch_prover{proofs, design, gates, result}.run();
    });
    return result;
}

}  // namespace crosspoint::check::prove
