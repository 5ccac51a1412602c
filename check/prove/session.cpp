#include "check/prove/session.hpp"

#include <fmt/core.h>
#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <array>

#include "check/prove/unprovable.hpp"

namespace crosspoint::check::prove {
namespace {

/// In nodes times steps: about a tenth of a second.
constexpr std::size_t work_of_a_random_trace = 20'000'000;

}  // namespace

trace unrolled(const witness& found, std::size_t rounds) {
    trace path = found.path;
    const auto loop =
        found.path.begin() + static_cast<std::ptrdiff_t>(found.loop_start.value_or(path.size()));
    for (; rounds > 1; --rounds) path.insert(path.end(), loop, found.path.end());
    return path;
}

bool session::is_open(std::string_view property) const {
    return std::any_of(report_.properties.begin(), report_.properties.end(),
                       [&](const auto& each) { return each.name == property && !each.proof; });
}

void session::add(goal fresh) {
    if (is_open(fresh.property)) goals_.push_back(std::move(fresh));
}

void session::pass_over(std::string_view property, std::string reason) {
    if (is_open(property)) report_.at(property).proof = {proof_outcome::unknown, std::move(reason)};
}

progress session::attempt(const goal& open, std::string& so_far) {
    progress result = open.attempt(so_far);
    if (!result || result->outcome != proof_outcome::proved) return result;
    const reachability& premise = abc_.ask(open.premise);
    if (premise.reached()) return result;
    if (premise.never()) {
        return proof_result{proof_outcome::unknown,
                            fmt::format("vacuous: there can never be {}", open.premise_words)};
    }
    so_far = fmt::format("it cannot fail, but no way was found to {}", open.premise_words);
    return std::nullopt;
}

void session::run() {
    std::vector<std::string> so_far(goals_.size());
    const auto open_goals = [&] {
        return static_cast<std::size_t>(
            std::count_if(goals_.begin(), goals_.end(),
                          [&](const goal& each) { return is_open(each.property); }));
    };
    while (open_goals() > 0 && abc_.next_round(open_goals())) {
        for (std::size_t i = 0; i < goals_.size(); ++i) {
            const std::string& name = goals_[i].property;
            if (!is_open(name)) continue;
            if (abc_.round() > 1 && report_.options.progress) {
                report_.options.progress("still proving " + name);
            }
            if (progress result = attempt(goals_[i], so_far[i])) report_.at(name).proof = result;
        }
    }
    for (std::size_t i = 0; i < goals_.size(); ++i) {
        pass_over(goals_[i].property,
                  "undecided within --timeout" + (so_far[i].empty() ? "" : "; " + so_far[i]));
    }
}

progress session::never(net bad, const std::string& claim, const replayer& replay) {
    const reachability& found = abc_.ask(bad);
    if (found.never()) return proof_result{proof_outcome::proved, claim};
    if (!found.reached()) return std::nullopt;
    return refutation({found.path}, replay, "found by the prover, and replayed in Verilator");
}

proof_result session::refutation(const witness& found, const replayer& replay,
                                 std::string summary) const {
    if (replay(found)) return {proof_outcome::refuted, std::move(summary)};
    for (const std::vector<std::uint32_t>& high : found.path) {
        for (const std::uint32_t each : high) {
            if (logic_.nodes()[each].is != circuit::kind::undefined) continue;
            return {proof_outcome::unknown,
                    "it can fail through an x, an undriven wire or a register without reset, "
                    "though not with the values that Verilator gives them"};
        }
    }
    return {proof_outcome::unknown,
            "the prover's counterexample does not replay in Verilator, which is an error of "
            "Crosspoint's; please report it"};
}

trace session::random_trace(const std::vector<net>& rare) const {
    constexpr std::array<unsigned, 5> densities{8, 2, 14, 1, 11};  // In sixteenths.
    constexpr std::size_t steps_at_a_density = 20;
    const std::vector<circuit::node>& nodes = logic_.nodes();
    std::vector<std::uint32_t> free_inputs;
    for (std::uint32_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i].is == circuit::kind::input) free_inputs.push_back(i);
    }
    traffic::random_stream draws{report_.options.seed, "proof", 0};
    trace path(std::clamp<std::size_t>(work_of_a_random_trace / nodes.size(), 100, 2000));
    for (std::size_t step = 0; step < path.size(); ++step) {
        const unsigned density = densities[step / steps_at_a_density % densities.size()];
        for (const std::uint32_t each : free_inputs) {
            const bool is_rare = std::any_of(rare.begin(), rare.end(),
                                             [&](net input) { return input.node() == each; });
            if (is_rare ? draws.below(64) == 0 : draws.below(16) < density) {
                path[step].push_back(each);
            }
        }
    }
    return path;
}

void prove_into(check_report& report, double seconds, const std::function<void(session&)>& prove) {
    session proofs{report, seconds};
    std::string reason = "no proof is tried for this property";
    const auto mark_failures = [&](std::string_view except) {
        for (property_result& each : report.properties) {
            if (each.outcome != tb::verdict::fail || each.name == except) continue;
            if (each.proof && each.proof->outcome == proof_outcome::refuted) continue;
            each.proof = {proof_outcome::refuted};
        }
    };
    // A wait that has passed its limit may be an endless one, which says more.
    mark_failures("starvation-free");
    try {
        prove(proofs);
    } catch (const unprovable& beyond) {
        reason = beyond.what();
    }
    for (property_result& each : report.properties) {
        proofs.pass_over(each.name, reason);
        if (each.proof.value().outcome != proof_outcome::proved) continue;
        if (each.outcome == tb::verdict::fail) {
            report.notes.push_back(fmt::format(
                "The prover missed the failure of {}, which is an error of Crosspoint's.",
                each.name));
        } else if (each.outcome != tb::verdict::pass) {
            each.outcome = tb::verdict::pass;
            each.summary.clear();
        }
    }
    mark_failures("");
    if (const std::size_t at = report.tried.find(testing_caveat); at != std::string::npos) {
        report.tried.replace(at, testing_caveat.size(),
                             "What is proved holds for all stimulus that the file allows.");
    }
    report.conclude();
}

}  // namespace crosspoint::check::prove
