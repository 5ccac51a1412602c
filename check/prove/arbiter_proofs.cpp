#include <algorithm>
#include <optional>
#include <string>

#include "check/prove/arbiter_monitors.hpp"
#include "check/prove/equivalence.hpp"
#include "check/prove/prove.hpp"
#include "check/prove/unprovable.hpp"
#include "check/report/arbiter_json.hpp"
#include "rtl_models/schedulers/registry.hpp"

namespace crosspoint::check::prove {
namespace {

/// Enough for the bench's test of shares to come to a verdict.
constexpr std::size_t rounds_to_settle_shares = 40'000;

/// The netlists, which are made before the simulation so that an error wastes no time.
struct prepared_proof {
    prepared_proof(const designs::user_design& design, const proof_options& proving,
                   bool will_prove) {
        if (!proving.equivalent_to.empty()) twin.emplace(design, proving.equivalent_to);
        if (design.rtl() == nullptr || !will_prove) return;
        blif = prepare_proof(design.rtl()->compiled.verilog);
        if (twin) twin_blif = prepare_proof(twin->other().compiled.verilog);
    }

    std::optional<equivalence> twin;
    std::string blif, twin_blif;
};

class arbiter_prover {
public:
    arbiter_prover(session& proofs, const designs::user_design& design, const arbiter_harness& pins,
                   check_result& result)
        : proofs_(proofs), design_(design), pins_(pins), result_(result) {}

    void add_goals() {
        for (std::size_t index = 0; index < property_names.size(); ++index) {
            if (!proofs_.is_open(property_names[index])) continue;
            const auto which = static_cast<property>(index);
            const std::optional<safety_monitor> monitor = monitor_of(which, pins_);
            if (which == property::starvation_free || which == property::fair) continue;
            if (!monitor) {
                proofs_.pass_over(property_names[index], "it is not proved through a buffer");
                continue;
            }
            const net counts = ~pins_.regs.reset();
            proofs_.add({std::string{property_names[index]}, monitor->premise & counts,
                         monitor->premise_words,
                         [this, which, bad = monitor->bad & counts](std::string& /*so_far*/) {
                             return proofs_.never(bad, "", replayer_of(which));
                         }});
        }
        proofs_.pass_over("behaves-like", "it is statistical; --equivalent-to proves more");
        add_waits_and_shares();
    }

private:
    [[nodiscard]] replayer replayer_of(property which) const {
        return [this, which](const witness& found) {
            const contract& terms = pins_.terms;
            const std::size_t rounds = which == property::fair
                                           ? rounds_to_settle_shares
                                           : 2 + std::max(terms.max_wait(), 2 * terms.idle_limit());
            return add_counterexample(design_, which, pins_.sequence_of(found, rounds), result_);
        };
    }

    void add_waits_and_shares() {
        const std::string& model = design_.file().behaves_like;
        if (rtl::scheduler_of_arbiter(model).starts_with("pim") &&
            pins_.terms.stated_max_wait == 0) {
            for (const char* name : {"starvation-free", "fair"}) {
                proofs_.pass_over(name, "a design that picks at random has it only by chance");
            }
        }
        const auto measure = [this](const trace& path) {
            return replay(pins_.terms, *design_.make_device(result_.options.seed),
                          property_set{}.set(index_of(property::starvation_free)),
                          pins_.sequence_of({path}, 1))
                .longest_wait;
        };
        const contest rivals = contest_of(pins_);
        add_starvation_goal(
            proofs_, rivals,
            {result_.longest_wait, measure, replayer_of(property::starvation_free)});
        add_fairness_goal(proofs_, rivals, replayer_of(property::fair));
    }

    session& proofs_;
    const designs::user_design& design_;
    const arbiter_harness& pins_;
    check_result& result_;
};

void prove_prepared(const designs::user_design& design, const prepared_proof& prepared,
                    double seconds, check_result& result) {
    if (prepared.twin) prepared.twin->compare_on({}, result);
    prove_into(result, seconds, [&](session& proofs) {
        if (design.rtl() == nullptr) throw unprovable("only RTL can be proved, and this is C++");
        const netlist gates{prepared.blif};
        std::optional<netlist> twin_gates;
        std::optional<twin_design> twin;
        if (prepared.twin) {
            twin.emplace(
                twin_design{prepared.twin->other(), twin_gates.emplace(prepared.twin_blif)});
        }
        const arbiter_harness pins{*design.rtl(), gates, twin, proofs.logic()};
        const trace random = proofs.random_trace({pins.regs.reset()});
        pins.hold_to(*design.make_device(result.options.seed), random);

        arbiter_prover prover{proofs, design, pins, result};
        prover.add_goals();
        if (prepared.twin) prepared.twin->add_goal(proofs, pins, random, result);
        proofs.run();
    });
    result.json = json_of(result);
}

}  // namespace

void add_proofs(const designs::user_design& design, const proof_options& proving,
                check_result& result) {
    prove_prepared(design, {design, proving, true}, proving.seconds, result);
}

check_result check_and_prove(const designs::user_design& design, const check_options& options,
                             const proof_options& proving) {
    const prepared_proof prepared{design, proving, options.replay.empty()};
    check_result result = run_check(design, options);
    if (options.replay.empty()) {
        prove_prepared(design, prepared, proving.seconds, result);
    } else if (prepared.twin) {
        prepared.twin->compare_on(read_sequence(options.replay, design.file().terms), result);
        result.conclude();
    }
    return result;
}

}  // namespace crosspoint::check::prove
