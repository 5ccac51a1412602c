#include "check/report/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "check/report/arbiter_json.hpp"
#include "check/report/explanations.hpp"
#include "check/report/retrace.hpp"
#include "check/stimulus/shrink.hpp"
#include "designs/devices/rtl_device.hpp"

namespace crosspoint::check {
namespace {

/// Enough for a 95% interval of about 2% on a mean delay.
constexpr std::uint64_t cells_to_compare = 600'000;

void check_properties(const designs::user_design& design, std::uint64_t random_steps,
                      time_limit& limit, check_result& result) {
    const designs::arbiter_file& file = design.file();
    const check_options& options = result.options;
    const std::unique_ptr<device> pins = design.make_device(options.seed);
    findings found =
        options.replay.empty()
            ? run_campaign(file.terms, *pins, file.properties, random_steps, options.seed, limit)
            : replay(file.terms, *pins, file.properties, read_sequence(options.replay, file.terms),
                     &limit);
    result.covered = found.covered;
    result.longest_wait = found.longest_wait;
    result.matchings = found.matchings;
    for (std::size_t index = 0; index < property_names.size(); ++index) {
        if (!file.properties[index]) continue;
        const auto which = static_cast<property>(index);
        property_result each = as_unbroken(which, found, result);
        if (auto& failure = found.failures[index]) {
            save_counterexample(result, *pins, which, std::move(*failure), each);
        }
        result.properties.push_back(std::move(each));
    }
}

const comparison& worst_of(const std::vector<comparison>& comparisons) {
    const auto severity = [](const comparison& each) {
        return std::tuple{each.outcome == tb::verdict::fail,
                          each.outcome == tb::verdict::inconclusive, !each.is_coarse,
                          std::abs(each.relative_difference())};
    };
    return *std::max_element(
        comparisons.begin(), comparisons.end(),
        [&](const comparison& a, const comparison& b) { return severity(a) < severity(b); });
}

property_result sum_up(const std::vector<comparison>& comparisons, const std::string& reference) {
    const comparison& worst = worst_of(comparisons);
    std::string summary = fmt::format("{} is {:.4g} against {:.4g} for {} ({})", worst.metric,
                                      worst.design, worst.reference, reference, worst.workload);
    if (worst.outcome == tb::verdict::inconclusive)
        summary += ", too noisy to tell: raise --cycles";
    if (worst.outcome == tb::verdict::pass) {
        summary = fmt::format("{} statistics agree with {}, to within {:.1f}%", comparisons.size(),
                              reference, 100 * std::abs(worst.relative_difference()));
    }
    property_result likeness{"behaves-like", worst.outcome, summary,
                             premise_count{comparisons.size(), "statistics"}};
    likeness.details = {{"workload", "statistic", "design", reference, "difference", "verdict"}};
    for (const comparison& each : comparisons) {
        likeness.details.push_back(
            {each.workload, each.metric, fmt::format("{:.4g}", each.design),
             fmt::format("{:.4g}", each.reference),
             fmt::format("{:+.2g} ± {:.2g}", each.design - each.reference, each.half_width()),
             std::string(to_string(each.outcome))});
    }
    likeness.json = json_of(comparisons);
    return likeness;
}

void check_likeness(const designs::user_design& design, std::uint64_t random_steps,
                    time_limit& limit, check_result& result) {
    const designs::arbiter_file& file = design.file();
    if (file.terms.buffer == buffering::at_inputs) {
        result.properties.push_back({"behaves-like", tb::verdict::unchecked,
                                     "with buffers at its inputs, it can be no fabric's arbiter"});
        return;
    }
    if (result.properties[index_of(property::single_grant)].failure ||
        result.properties[index_of(property::grant_has_request)].failure) {
        result.properties.push_back(
            {"behaves-like", tb::verdict::unchecked, "no fabric can run on illegal grants"});
        result.properties.back().json = json_of(result.comparisons);
        return;
    }
    const std::uint64_t usual = cells_to_compare / std::min(file.terms.inputs, file.terms.outputs);
    const std::uint64_t slots =
        std::max<std::uint64_t>(2000, std::min<std::uint64_t>(usual, 200'000) * random_steps /
                                          default_random_steps(file.terms));
    const std::uint64_t seed = result.options.seed;
    limit.begin("comparing with " + file.behaves_like);
    const performance own = run_workloads(*design.make_scheduler(file.terms.outputs, seed),
                                          file.terms, slots, seed, limit);
    const performance reference =
        run_workloads(*design.make_reference(seed), file.terms, slots, seed, limit);
    if (limit.is_up()) {
        result.properties.push_back(
            {"behaves-like", tb::verdict::inconclusive, "the time ran out: raise --timeout"});
        return;
    }
    result.comparisons = compare(own.statistics, reference.statistics);
    property_result& likeness =
        result.properties.emplace_back(sum_up(result.comparisons, file.behaves_like));
    if (likeness.outcome != tb::verdict::fail) return;

    const std::string& workload = worst_of(result.comparisons).workload;
    std::ostringstream waveform;
    write_excerpts(waveform, own.excerpts.at(workload), reference.excerpts.at(workload));
    result.save_waveform(likeness, waveform.view());
}

std::string describe_coverage(const check_result& result) {
    const coverage& covered = result.covered;
    if (!result.options.replay.empty()) {
        return fmt::format("Replayed {} steps of {}, and nothing else.", covered.steps,
                           result.options.replay.string());
    }
    const std::string_view among = covered.exhaustive        ? "all that there are"
                                   : covered.all_rival_pairs ? "every pair of rivals among them"
                                                             : "a sample";
    return fmt::format(
        "Tried {} steady request sets ({}) and {} random steps with {} resets, {} steps in all. {}",
        covered.steady_sets, among, covered.random_steps, covered.resets, covered.steps,
        testing_caveat);
}

}  // namespace

check_result run_check(const designs::user_design& design, const check_options& options) {
    const designs::arbiter_file& file = design.file();
    check_result result{{.file = file.path,
                         .options = options,
                         .design = file.design_name(),
                         .kind = file.terms.is_scheduler ? "scheduler" : "arbiter",
                         .ports = file.terms.inputs},
                        file};
    if (file.terms.is_scheduler) result.outputs = file.terms.outputs;
    const std::uint64_t random_steps =
        options.random_steps.value_or(default_random_steps(file.terms));
    time_limit limit{options.timeout_seconds, options.progress};
    check_properties(design, random_steps, limit, result);
    if (!file.behaves_like.empty() && options.replay.empty()) {
        check_likeness(design, random_steps, limit, result);
    }
    if (const designs::rtl_design* rtl = design.rtl()) {
        result.tied_inputs = rtl->wires.tied;
        result.unnamed_inputs = rtl->wires.unnamed;
    }
    result.notes = notes_on(result);
    result.tried = describe_coverage(result);
    result.json = json_of(result);
    result.conclude();
    return result;
}

void save_counterexample(check_result& result, device& design, property broken,
                         counterexample example, property_result& failed) {
    const contract& terms = result.subject.terms;
    std::ostringstream waveform;
    failure_report failure{example.what.cycle, retrace(example, broken, terms, design, waveform),
                           json_of(example, terms)};
    result.save_counterexample(failed, std::move(failure), example.what.message, waveform.view(),
                               "# steps: requesters\n" + format_sequence(example.stimulus, terms));
    result.counterexamples[failed.name] = std::move(example);
}

bool add_counterexample(const designs::user_design& design, property which,
                        const sequence& stimulus, check_result& result) {
    const contract& terms = design.file().terms;
    const std::unique_ptr<device> pins = design.make_device(result.options.seed);
    const std::size_t index = index_of(which);
    const auto failure_on = [&](const sequence& steps) {
        return replay(terms, *pins, property_set{}.set(index), steps).failures[index];
    };
    if (!failure_on(stimulus)) return false;
    std::optional<counterexample> example =
        failure_on(shrink(stimulus, index, terms, *pins, 200'000));
    if (!example) return false;
    example->steps_before_shrinking = steps_in(stimulus);
    save_counterexample(result, *pins, which, std::move(*example),
                        result.at(property_names[index]));
    result.conclude();
    return true;
}

}  // namespace crosspoint::check
