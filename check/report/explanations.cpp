#include "check/report/explanations.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace crosspoint::check {
namespace {

constexpr std::array<std::string_view, property_names.size()> premise_names{
    "steps with a grant",
    "steps with a grant",
    "steps with a grant",
    "grants or offers kept waiting",
    "free steps with a request",
    "free steps with a request",
    "arbitrations",
    "tests of shares",
    "choices between classes",
    "contested steps inside packets",
    "words"};

std::string how_it_held(property which, const check_result& result) {
    const contract& terms = result.subject.terms;
    if (which == property::starvation_free) {
        return fmt::format("the longest wait was {} arbitrations, and the limit is {}",
                           result.longest_wait, terms.max_wait());
    }
    if (which == property::single_grant && terms.grants > 1) {
        return fmt::format("at most {} in a step", terms.grants);
    }
    if (which != property::fair || !result.options.replay.empty()) return "";
    return fmt::format("{} in the {} least even of {} sets of rivals",
                       terms.weights.empty() ? "equal shares" : "shares by weight",
                       result.covered.long_rival_sets, result.covered.rival_sets);
}

std::string_view how_to_test(property which, const check_result& result) {
    const contract& terms = result.subject.terms;
    if (!result.options.replay.empty()) return "";
    const bool needs_output =
        which == property::data_intact || which == property::grant_held ||
        (which == property::packets_whole && terms.buffer == buffering::at_inputs);
    if (terms.buffer != buffering::none && needs_output) {
        return "Behind a buffer this shows only at the output: map `grant-valid`, `data-in` and "
               "`data-out`";
    }
    if (terms.buffer == buffering::at_inputs) {
        return R"(Buffers at the inputs hide the choice: check it as kind = "switch")";
    }
    if (which == property::grant_held) {
        return "No stall showed a grant, so ready gates it: map the offer, as `grant-valid` with "
               "`grant-index` or the data";
    }
    return which == property::fair ? "No two requesters of one class compete" : "";
}

bool has_failed(const check_result& result, property which) {
    return result.counterexamples.contains(std::string{property_names[index_of(which)]});
}

void note_guesses(const check_result& result, std::vector<std::string>& notes) {
    const contract& terms = result.subject.terms;
    if (terms.buffer != buffering::none) {
        notes.push_back(fmt::format(
            "The design has {}, so a port counts as served when its request and its grant are both "
            "high, whatever ready is.{}",
            terms.buffer == buffering::at_inputs ? "a buffer at each input"
                                                 : "a buffer at its output",
            result.subject.rtl && result.subject.rtl->buffered
                ? ""
                : " If that is a wrong guess, set `buffered = false`."));
    }
    for (auto first = terms.varied.begin(); first != terms.varied.end();) {
        const auto end = std::find_if(first, terms.varied.end(),
                                      [&](const auto& each) { return each.input != first->input; });
        std::vector<std::uint64_t> rests;
        for (auto each = first; each != end; ++each) rests.push_back(each->rest);
        std::string note = fmt::format(
            "Varied: {}, from {} to {}.",
            rests.size() == 1 ? first->name : fmt::format("{} to {}", first->name, end[-1].name),
            first->least, first->most);
        if (result.subject.properties[index_of(property::fair)]) {
            note += first->is_pinned
                        ? fmt::format(" Shares are judged at [{}].", fmt::join(rests, ", "))
                        : " Shares are judged at equal, steady values.";
        }
        notes.push_back(note);
        first = end;
    }
}

void note_missing_keys(const check_result& result, std::vector<std::string>& notes) {
    const contract& terms = result.subject.terms;
    if (!result.subject.rtl) return;
    if (has_failed(result, property::grant_has_request) && !terms.parks) {
        notes.emplace_back(
            "If the grant may be high without a request, as a ready or a parked bus grant may, set "
            "`parks = true`.");
    } else if (has_failed(result, property::single_grant) && !terms.is_scheduler &&
               terms.grants == 1) {
        notes.emplace_back("If several ports may win in one cycle, give their number as `grants`.");
    }
}

}  // namespace

property_result as_unbroken(property which, const findings& found, const check_result& result) {
    const std::size_t index = index_of(which);
    property_result held = unbroken(std::string{property_names[index]},
                                    {found.premises[index], std::string{premise_names[index]}},
                                    how_it_held(which, result), how_to_test(which, result));
    const bool is_wait = which == property::starvation_free;
    if (!found.cut_short.empty() && (is_wait || !found.only_waits_are_open)) {
        held.outcome = tb::verdict::inconclusive;
        held.summary = fmt::format("the time ran out during {}: raise --timeout", found.cut_short);
        if (is_wait) {
            held.summary += fmt::format(", or state a `max-wait`; the longest wait so far was {}",
                                        result.longest_wait);
        }
    } else if (which == property::single_grant &&
               result.subject.terms.buffer == buffering::at_inputs) {
        held.outcome = tb::verdict::unchecked;
        held.summary = "each input has a buffer, so several may be served at once";
    }
    return held;
}

std::vector<std::string> notes_on(const check_result& result) {
    std::vector<std::string> notes;
    note_guesses(result, notes);
    note_missing_keys(result, notes);
    const contract& terms = result.subject.terms;
    const matching_tally& tally = result.matchings;
    if (!terms.is_scheduler) return notes;
    const auto starving = result.counterexamples.find("starvation-free");
    if (starving != result.counterexamples.end() && terms.requests_may_drop &&
        starving->second.stimulus.back().steps < terms.max_wait()) {
        notes.emplace_back(
            "Requests that are withdrawn can starve even iSLIP. If each stays until it is served, "
            "set `requests-may-drop = false`.");
    }
    if (tally.steps == 0) return notes;
    notes.push_back(fmt::format(
        "{:.1f}% of the matchings were maximal; they had {:.1f}% of the connections that "
        "completing them would give.",
        100 * tally.maximal_share(), 100 * tally.filled_share()));
    if (tally.maximal_steps < tally.steps &&
        result.subject.properties[index_of(property::work_conserving)]) {
        notes.emplace_back(
            "A scheduler that may stop short of maximal, as iSLIP and PIM do with few iterations, "
            "can promise `non-idling` in place of `work-conserving`.");
    }
    return notes;
}

}  // namespace crosspoint::check
