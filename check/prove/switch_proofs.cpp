#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <memory>
#include <stdexcept>
#include <utility>

#include "check/prove/contest.hpp"
#include "check/prove/prove.hpp"
#include "check/prove/stream_harness.hpp"
#include "check/prove/stream_monitors.hpp"
#include "check/streams/switch_check.hpp"

namespace crosspoint::check::prove {
namespace {

using designs::switch_property;

/// Enough for the bench's test of shares to come to a verdict.
constexpr std::size_t loops_to_settle_shares = 10'000;

std::string name_of(switch_property which) {
    return std::string{designs::switch_property_names[index_of(which)]};
}

/// The question whether a switch that drains can stand still for more than `cycles` in a row.
struct standstill {
    const stream_harness& pins;
    net is_still, lasts_longer;
    std::uint64_t cycles = 0;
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
        add_never(plain, switch_property::output_stable, watch_stability(plain), "");
        add_waits_and_shares(plain);
        if (result_.found.fails_delivery()) {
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
        const bool may_wait =
            streams::sinks_can_wait(terms_) &&
            (which == switch_property::delivered_once || which == switch_property::deadlock_free);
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

    void add_never(const stream_harness& pins, switch_property which, const safety_monitor& monitor,
                   const std::string& claim) {
        const net bad = monitor.bad & ~pins.regs.reset();
        proofs_.add({name_of(which), monitor.premise, monitor.premise_words,
                     [this, &pins, bad, which, claim](std::string& /*so_far*/) {
                         return never(pins, bad, which, claim);
                     }});
    }

    void add_packets_whole() {
        if (!proofs_.is_open(name_of(switch_property::packets_whole))) return;
        const stream_harness* pins = harness(marking::by_input);
        if (pins == nullptr) return;
        add_never(*pins, switch_property::packets_whole, watch_packets(*pins, terms_), "");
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
        add_never(*pins, switch_property::right_output, {beat.goes_wrong, beat.comes_out, premise},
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
        // A mark that may have either level makes this question over ten times as hard.
        if (standstills_.empty()) {
            for (const marking marks : {marking::one_low_beat, marking::one_high_beat}) {
                const stream_harness& marked = *harness(marks);
                const net is_still = stands_still(marked, terms_);
                standstills_.push_back({marked, is_still, is_still});
            }
        }
        std::uint64_t longest = 0;
        for (standstill& each : standstills_) {
            progress result = bound(each, which);
            if (!result || result->outcome != proof_outcome::proved) return result;
            longest = std::max(longest, each.cycles);
        }
        return proof_result{
            proof_outcome::proved,
            fmt::format("while it drains, a beat moves at least once in {} cycles", longest + 1)};
    }

    /// Raises the limit on a standstill until it holds, or until it is `max-latency`.
    progress bound(standstill& still, switch_property which) {
        while (true) {
            const reachability& found = proofs_.abc().ask(still.lasts_longer);
            if (!found.reached() || still.cycles == terms_.max_latency) {
                return never(still.pins, still.lasts_longer, which, "", still.cycles + 1);
            }
            if (replay(still.pins, {found.path}, which))
                return never(still.pins, still.lasts_longer, which, "");
            still.cycles = std::min(2 * still.cycles + 2, terms_.max_latency);
            still.lasts_longer =
                still.pins.regs.exceeds(still.is_still, ~still.is_still, still.cycles);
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
        add_never(
            *pins, switch_property::flow_order,
            {beat.owed & later_comes_out, later_comes_out, "two beats of one flow that come out"},
            "for any one beat");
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
        const contest rivals = contest_at_the_inputs(pins, terms_);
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
    net goes_wrong_;
    std::vector<standstill> standstills_;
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
