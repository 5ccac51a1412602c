#include "check/report/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "support/output_file.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;

/// Enough for a 95% interval of about 2% on a mean delay.
constexpr std::uint64_t cells_to_compare = 600'000;

std::string how_it_held(property which, const check_result& result) {
    const contract& terms = result.subject.terms;
    if (which == property::starvation_free) {
        return fmt::format("the longest wait was {} arbitrations, and the limit is {}",
                           result.longest_wait, terms.max_wait());
    }
    if (which != property::fair || !result.options.replay.empty()) return "";
    if (result.covered.rival_sets == 0) return "no two requesters compete";
    return fmt::format("{} in the {} least even of {} sets of rivals",
                       terms.weights.empty() ? "equal shares" : "shares by weight",
                       result.covered.long_rival_sets, result.covered.rival_sets);
}

/// The path of a failed property's files, without the extension.
fs::path stem_of(const check_result& result, const property_result& failed) {
    std::error_code ignored;  // Writing fails next, and names the file.
    fs::create_directories(result.options.out, ignored);
    return result.options.out /
           fmt::format("{}.{}", result.subject.path.stem().string(), failed.name);
}

void save_counterexample(const check_result& result, device& design, property_result& failed) {
    const designs::arbiter_file& file = result.subject;
    const counterexample& example = *failed.failure;
    const fs::path stem = stem_of(result, failed);

    std::ostringstream waveform;
    design.record(&waveform);
    bench judge{file.terms, design, {}};
    judge.power_up();
    for (const stretch& each : example.stimulus) {
        for (std::uint64_t i = 0; i < each.steps && judge.steps() < example.what.steps; ++i) {
            judge.apply(each.what);
        }
    }
    design.record(nullptr);
    failed.vcd_file = stem.string() + ".vcd";
    support::write_whole(failed.vcd_file, waveform.view());

    failed.replay_file = result.options.replay;
    if (!failed.replay_file.empty()) return;
    failed.replay_file = stem.string() + ".replay";
    support::write_whole(
        failed.replay_file,
        fmt::format("# {} fails in cycle {} with seed {}: {}\n# steps: requesters\n{}", failed.name,
                    example.what.cycle, result.options.seed, example.what.message,
                    format_sequence(example.stimulus, file.terms)));
}

void check_properties(const designs::user_design& design, std::uint64_t random_steps,
                      check_result& result) {
    const designs::arbiter_file& file = design.file();
    const check_options& options = result.options;
    const std::unique_ptr<device> pins = design.make_device(options.seed);
    findings found =
        options.replay.empty()
            ? run_campaign(file.terms, *pins, file.properties, random_steps, options.seed)
            : replay(file.terms, *pins, file.properties, read_sequence(options.replay, file.terms));
    result.covered = found.covered;
    result.longest_wait = found.longest_wait;
    result.matchings = found.matchings;
    for (std::size_t index = 0; index < property_names.size(); ++index) {
        if (!file.properties[index]) continue;
        property_result each{
            .name = std::string{property_names[index]},
            .outcome = found.failures[index] ? tb::verdict::fail : tb::verdict::pass,
            .failure = std::move(found.failures[index])};
        each.summary = each.failure ? each.failure->what.message
                                    : how_it_held(static_cast<property>(index), result);
        if (each.failure) save_counterexample(result, *pins, each);
        result.properties.push_back(std::move(each));
    }
}

const comparison& worst_of(const std::vector<comparison>& comparisons) {
    const auto severity = [](const comparison& each) {
        return std::tuple{each.outcome == tb::verdict::fail,
                          each.outcome == tb::verdict::inconclusive,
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
    return {"behaves-like", worst.outcome, summary};
}

void check_likeness(const designs::user_design& design, std::uint64_t random_steps,
                    check_result& result) {
    const designs::arbiter_file& file = design.file();
    if (result.properties[index_of(property::single_grant)].failure ||
        result.properties[index_of(property::grant_has_request)].failure) {
        result.properties.push_back(
            {"behaves-like", tb::verdict::unchecked, "no fabric can run on illegal grants"});
        return;
    }
    const std::uint64_t usual = cells_to_compare / std::min(file.terms.inputs, file.terms.outputs);
    const std::uint64_t slots =
        std::max<std::uint64_t>(2000, std::min<std::uint64_t>(usual, 200'000) * random_steps /
                                          default_random_steps(file.terms));
    const std::uint64_t seed = result.options.seed;
    const performance own =
        run_workloads(*design.make_scheduler(file.terms.outputs, seed), file.terms, slots, seed);
    const performance reference =
        run_workloads(*design.make_reference(seed), file.terms, slots, seed);
    result.comparisons = compare(own.statistics, reference.statistics);
    property_result& likeness =
        result.properties.emplace_back(sum_up(result.comparisons, file.behaves_like));
    if (likeness.outcome != tb::verdict::fail) return;

    const std::string& workload = worst_of(result.comparisons).workload;
    std::ostringstream waveform;
    write_excerpts(waveform, own.excerpts.at(workload), reference.excerpts.at(workload));
    likeness.vcd_file = stem_of(result, likeness).string() + ".vcd";
    support::write_whole(likeness.vcd_file, waveform.view());
}

void add_notes(const designs::user_design& design, check_result& result) {
    if (const std::vector<std::string> undriven = design.undriven_inputs(); !undriven.empty()) {
        result.notes.push_back(fmt::format(
            "Inputs held at 0, since the file does not name them: {}.", fmt::join(undriven, ", ")));
    }
    const matching_tally& tally = result.matchings;
    if (!design.file().terms.is_scheduler || tally.steps == 0) return;
    result.notes.push_back(fmt::format(
        "{:.1f}% of the matchings were maximal; they had {:.1f}% of the connections that "
        "completing them would give.",
        100 * tally.maximal_share(), 100 * tally.filled_share()));
    if (tally.maximal_steps < tally.steps &&
        design.file().properties[index_of(property::work_conserving)]) {
        result.notes.emplace_back(
            "A scheduler that may stop short of maximal, as iSLIP and PIM do with few iterations, "
            "can promise `non-idling` in place of `work-conserving`.");
    }
}

}  // namespace

const property_result& check_result::at(std::string_view name) const {
    for (const property_result& each : properties) {
        if (each.name == name) return each;
    }
    throw std::out_of_range(fmt::format("{} was not checked", name));
}

check_result run_check(const designs::user_design& design, const check_options& options) {
    const designs::arbiter_file& file = design.file();
    check_result result{.subject = file, .options = options};
    const std::uint64_t random_steps =
        options.random_steps.value_or(default_random_steps(file.terms));
    check_properties(design, random_steps, result);
    if (!file.behaves_like.empty() && options.replay.empty()) {
        check_likeness(design, random_steps, result);
    }
    add_notes(design, result);
    for (const tb::verdict worse : {tb::verdict::inconclusive, tb::verdict::fail}) {
        for (const property_result& each : result.properties) {
            if (each.outcome == worse) result.outcome = worse;
        }
    }
    return result;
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
        "Tried {} steady request sets ({}) and {} random steps with {} resets, {} steps in all. "
        "This is testing, not proof.",
        covered.steady_sets, among, covered.random_steps, covered.resets, covered.steps);
}

}  // namespace crosspoint::check
