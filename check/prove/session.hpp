#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "check/prove/model_checker.hpp"
#include "check/report/report.hpp"

/// What the proofs of every kind of design share: taking turns with the time, refusing a vacuous
/// proof, and believing no counterexample until Verilator has played it.
namespace crosspoint::check::prove {

/// A counterexample. If `loop_start` is set, the steps from there on repeat for ever.
struct witness {
    trace path;
    std::optional<std::size_t> loop_start{};
};

/// Its path, with the loop that many times.
trace unrolled(const witness& found, std::size_t rounds);

/// Plays a witness on the Verilated design. If that breaks the property, it saves the
/// counterexample in the report and returns true.
using replayer = std::function<bool(const witness&)>;

/// Empty while the question is open.
using progress = std::optional<proof_result>;

/// A property that fails in one step, if at all.
struct safety_monitor {
    net bad;
    net premise;
    std::string premise_words;
};

struct goal {
    std::string property;
    /// What must be able to happen for a proof to mean anything, and that in words.
    net premise;
    std::string premise_words;
    /// Works for one round. It may also set `so_far`, for a result that stays unknown.
    std::function<progress(std::string& so_far)> attempt;
};

class session {
public:
    session(check_report& report, double seconds) : report_(report), abc_(logic_, seconds) {}

    [[nodiscard]] circuit& logic() { return logic_; }
    [[nodiscard]] model_checker& abc() { return abc_; }
    [[nodiscard]] check_report& report() { return report_; }

    /// Whether the property is checked, and has no proof result yet.
    [[nodiscard]] bool is_open(std::string_view property) const;
    void add(goal fresh);
    /// Leaves an open property unknown.
    void pass_over(std::string_view property, std::string reason);
    /// Gives every goal's property its proof.
    void run();

    /// That `bad` is never high. `claim` says what is then proved.
    progress never(net bad, const std::string& claim, const replayer& replay);
    /// `refuted` if the witness replays, and else `unknown`, with the reason.
    [[nodiscard]] proof_result refutation(const witness& found, const replayer& replay,
                                          std::string summary) const;

    /// Random stimulus, in which the `rare` inputs are seldom high.
    [[nodiscard]] trace random_trace(const std::vector<net>& rare) const;

private:
    progress attempt(const goal& open, std::string& so_far);

    check_report& report_;
    circuit logic_;
    model_checker abc_;
    std::vector<goal> goals_;
};

/// Marks what the simulation broke as refuted, runs `prove`, and leaves the rest unknown: for the
/// reason of an `unprovable` that it throws, if it does.
void prove_into(check_report& report, double seconds, const std::function<void(session&)>& prove);

}  // namespace crosspoint::check::prove
