#include "check/prove/model_checker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>
#include "designs/verilator/tools.hpp"

namespace crosspoint::check::prove {
namespace {

using verdict = reachability::verdict;

/// The first line has the registers, and each other the inputs of a step.
trace trace_in(const std::string& witness, const std::vector<std::uint32_t>& inputs) {
    std::istringstream lines{witness};
    trace path;
    std::string line;
    std::getline(lines, line);
    while (std::getline(lines, line) && line.size() >= inputs.size()) {
        std::vector<std::uint32_t>& high = path.emplace_back();
        for (std::size_t i = 1; i < inputs.size(); ++i) {
            if (line[i] == '1') high.push_back(inputs[i]);
        }
    }
    return path;
}

/// Cuts the path after the first step in which the target is high. False if there is none.
bool cut_at_target(const circuit& logic, net target, trace& path) {
    playback played{logic};
    for (std::size_t step = 0; step < path.size(); ++step) {
        played.step(path[step]);
        if (!played[target]) continue;
        path.resize(step + 1);
        return true;
    }
    return false;
}

trace without_undefined(const circuit& logic, trace path) {
    for (std::vector<std::uint32_t>& high : path) {
        std::erase_if(high, [&](std::uint32_t each) {
            return logic.nodes()[each].is == circuit::kind::undefined;
        });
    }
    return path;
}

}  // namespace

trace sparser(const circuit& logic, net target, trace path) {
    constexpr std::size_t most_work = 200'000'000;  // In nodes times steps.
    std::size_t tries = most_work / logic.nodes().size() / path.size();
    // Inputs go from all steps at once, and then from single ones. One may free another.
    const auto try_without = [&](std::uint32_t input, std::size_t first, std::size_t end) {
        trace fewer = path;
        std::size_t removed = 0;
        for (std::size_t step = first; step < end && step < fewer.size(); ++step) {
            removed += std::erase(fewer[step], input);
        }
        if (removed == 0 || tries == 0) return false;
        --tries;
        if (!cut_at_target(logic, target, fewer)) return false;
        path = std::move(fewer);
        return true;
    };
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = false;
        // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the tries change `path`.
        const trace before = path;
        for (std::size_t step = 0; step < before.size(); ++step) {
            for (const std::uint32_t input : before[step]) {
                has_shrunk |=
                    try_without(input, 0, before.size()) || try_without(input, step, step + 1);
            }
        }
    }
    return path;
}

std::filesystem::path model_checker::program() {
    return designs::require_tool({"berkeley-abc", "yosys-abc"}, "ABC", "berkeley-abc");
}

model_checker::model_checker(const circuit& logic, double seconds)
    : logic_(logic), deadline_(cpu_seconds_used() + seconds) {}

bool model_checker::next_round(std::size_t open_goals) {
    // A goal that fails takes about two slices. No round should end with goals that had no turn.
    const double fair_share = seconds_left() / (2 * static_cast<double>(open_goals));
    const double before = slice_;
    slice_ = round_++ == 0 ? std::clamp(seconds_left() / 10, 2.0, 10.0)
                           : std::min(4 * slice_, fair_share);
    if (slice_ < 2 * before) slice_ = seconds_left() / 2;  // The last round is first come.
    return slice_ >= before + 1 && !is_out_of_time();
}

const reachability& model_checker::ask(net target, aim wish) {
    attempt& last = attempts_[target.code];
    if (last.found.is != verdict::undecided || last.round == round_) return last.found;
    last = {solve(target, wish, false), round_};
    if (!last.found.reached()) return last.found;
    trace defined = without_undefined(logic_, last.found.path);
    if (cut_at_target(logic_, target, defined)) {
        last.found.path = std::move(defined);
    } else if (reachability other = solve(target, wish, true); other.reached()) {
        last.found = std::move(other);
    }
    return last.found;
}

/// All keep the inputs as they are.
std::string model_checker::commands_of(engine chosen, aim wish) const {
    if (wish == aim::find_path) return fmt::format("scleanup; bmc3 -g -F {}", 6 * round_ * round_);
    if (chosen == engine::dprove) return "dprove -T 100000";
    return chosen == engine::pdr ? "scleanup; pdr" : "scleanup; bmc3";
}

reachability model_checker::solve(net target, aim wish, bool undefined_is_zero) {
    if (target == net{false}) return {verdict::never};
    if (target == net{true}) return {verdict::reached, trace(1)};
    const aiger_problem problem{logic_, target, undefined_is_zero};
    shop_.write("problem.aig", problem.bytes);
    bool has_run = false;
    std::string output;
    std::vector<engine>& order = engines_[wish];
    for (auto each = order.begin(); each != order.end(); ++each) {
        if (is_out_of_time()) return {};
        const double share = *each == engine::pdr || order.size() == 1 ? 1 : 0.5;
        const double seconds = std::clamp(std::min(share * slice_, seconds_left()), 1.0, 1e6);
        const std::string commands =
            fmt::format("read problem.aig; {}; write_status status.txt; write_cex -a path.txt",
                        commands_of(*each, wish));
        const double start = cpu_seconds_used();
        const support::program_result result =
            shop_.run(abc_, {"-s", "-q", commands}, static_cast<unsigned>(seconds));
        const std::string status = shop_.take("status.txt");
        trace path = trace_in(shop_.take("path.txt"), problem.inputs);
        const bool is_safe = result.succeeded && status.starts_with("snl_UNSAT");
        if (is_safe || cut_at_target(logic_, target, path)) {
            if (is_safe || wish != aim::either) std::rotate(order.begin(), each, each + 1);
            return {is_safe ? verdict::never : verdict::reached, std::move(path)};
        }
        // One engine may crash on a problem, or give up. If all end early, ABC is at fault.
        has_run = has_run || status.starts_with("snl_UNK") || cpu_seconds_used() - start > 0.5;
        output = result.output;
    }
    if (has_run) return {};
    throw std::runtime_error(
        fmt::format("{} gives no answer:{}", abc_.string(), last_lines(output)));
}

}  // namespace crosspoint::check::prove
