#include "check/streams/switch_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "check/streams/switch_tables.hpp"
#include "designs/streams/lone_latency.hpp"

namespace crosspoint::check::streams {
namespace {

void save_switch_failure(const switch_terms& terms, stream_device& device,
                         const counterexample& example, const check_report& report,
                         property_result& failed) {
    std::ostringstream waveform;
    write_waveform(waveform, terms, device, example.stimulus, example.what);
    report.save_counterexample(failed, report_of(example), example.what.message, waveform.view(),
                               "# cycles: sources and sinks\n" + format_script(example.stimulus));
}

std::string why_unexercised(switch_property which, const switch_terms& terms,
                            const switch_result& result) {
    if (!result.options.replay.empty()) return "the replay does not bring this about";
    if (result.found.fails_delivery()) return "mend the failure first";
    const bool needs_names =
        which == switch_property::flow_order || which == switch_property::packets_whole;
    if (needs_names && (!beat_tags{terms}.name_inputs() || which == switch_property::flow_order)) {
        return fmt::format("{} data bits cannot tell the beats of {} inputs apart", terms.data_bits,
                           terms.inputs);
    }
    return terms.inputs == 1 ? "one input has no rival" : "raise --cycles";
}

std::string how_switch_held(switch_property which, const switch_terms& terms, const tally& seen) {
    if (which == switch_property::starvation_free) {
        return fmt::format("the longest wait was {} packets, and the limit is {}",
                           seen.longest_wait, terms.max_wait());
    }
    if (which == switch_property::fair) {
        return terms.weights.empty() ? "equal shares" : "shares by weight";
    }
    return which == switch_property::right_output && terms.outputs == 1 ? "there is only one" : "";
}

property_result result_for(switch_property which, const switch_terms& terms,
                           const switch_result& result) {
    const switch_findings& found = result.found;
    property_result each =
        unbroken(std::string{switch_property_names[index_of(which)]},
                 {found.seen.premises[index_of(which)], std::string{premise_of(which)}},
                 how_switch_held(which, terms, found.seen), why_unexercised(which, terms, result));
    if (found.cut_short) {
        each.outcome = tb::verdict::inconclusive;
        each.summary = "nothing broke it before the time was up: raise --timeout";
    } else if (which == switch_property::starvation_free && found.left_a_wait) {
        each.outcome = tb::verdict::inconclusive;
        each.summary = fmt::format("a wait of {} packets was still growing: raise --cycles",
                                   found.seen.longest_wait);
    }
    return each;
}

void add_switch_notes(const designs::switch_file& file, switch_result& result) {
    const switch_terms& terms = file.terms;
    std::vector<std::string_view> unseen;
    for (std::size_t index = 0; index < index_of(switch_property::packets_whole); ++index) {
        if (!terms.properties()[index]) unseen.push_back(switch_property_names[index]);
    }
    if (!unseen.empty()) {
        result.notes.push_back(
            fmt::format("Not checked, since the file names no signals that would show it: {}.",
                        fmt::join(unseen, ", ")));
    }
    if (!terms.has_out_valid) {
        result.notes.emplace_back(
            "Without `out-valid`, a beat counts as delivered in the cycle in which its input and "
            "its sink are both ready.");
    }
    const auto& failures = result.found.failures;
    if (failures[index_of(switch_property::deadlock_free)] && terms.has_in_last &&
        cycles_in(failures[index_of(switch_property::deadlock_free)]->stimulus) > 8) {
        result.notes.emplace_back(
            "If the switch stores whole packets, state the longest that it takes as `max-packet`.");
    }
    const auto& stray = failures[index_of(switch_property::right_output)];
    if (stray && cycles_in(stray->stimulus) == 1) {
        result.notes.emplace_back(
            "If `in-destination` is not simply the output's number, give its value for each output "
            "as `destinations`.");
    }
}

// The workloads are stimulus too, so a beat that goes wrong only there must not end in a pass.
void explain_missing_measurements(const switch_terms& terms, stream_device& device,
                                  const time_limit& clock, switch_result& result) {
    if (clock.is_up()) {
        result.notes.emplace_back(
            "The time was up before latency and throughput were measured: raise --timeout.");
        return;
    }
    property_result& delivery =
        result.at(switch_property_names[index_of(switch_property::delivered_once)]);
    if (!designs::measure_lone_latency(terms, device)) {
        delivery.outcome = tb::verdict::inconclusive;
        delivery.summary = "a lone beat did not come out within `max-latency` cycles of its offer";
        return;
    }
    delivery.outcome = tb::verdict::fail;
    delivery.summary =
        "a beat came out wrong, or not at all, while latency and throughput were measured; more "
        "--cycles or another --seed may give a counterexample";
}

std::string describe_switch_stimulus(const switch_terms& terms, const switch_result& result) {
    const switch_findings& found = result.found;
    if (!result.options.replay.empty()) {
        return fmt::format("Replayed {} and drained the switch: {} cycles, and nothing else.",
                           result.options.replay.string(), found.seen.cycles);
    }
    std::string sizes;
    if (terms.has_in_last) {
        sizes += fmt::format(" Packets had up to {} beats.", found.seen.longest_packet);
    }
    if (terms.has_out_ready) {
        sizes += fmt::format(" Sinks stalled for up to {} cycles.", found.seen.longest_stall);
    }
    return fmt::format(
        "Sent {} beats in {} cycles, over {} runs with {} further resets and {} steady sets of "
        "senders ({}).{} {}",
        found.seen.beats, found.seen.cycles, found.runs, found.seen.resets, found.steady_sets,
        found.exhaustive ? "all that there are" : "a sample", sizes, testing_caveat);
}

}  // namespace

switch_result run_switch_check(const designs::switch_file& file, stream_device& device,
                               const check_options& options) {
    const switch_terms& terms = file.terms;
    const tb::fabric_claim claim = tb::claim_of_switch(file);
    switch_result result{{.file = file.path,
                          .options = options,
                          .design = file.rtl.sources.top,
                          .kind = "switch",
                          .ports = terms.inputs,
                          .outputs = terms.outputs}};
    const std::uint64_t cycles = options.random_steps.value_or(default_cycles(terms));
    time_limit clock{options.timeout_seconds, options.progress};
    result.found = options.replay.empty()
                       ? run_switch_campaign(terms, device, cycles, options.seed, &clock)
                       : replay_script(terms, device, read_script(options.replay, terms), &clock);
    for (std::size_t index = 0; index < switch_property_names.size(); ++index) {
        const std::optional<counterexample>& failure = result.found.failures[index];
        if (!terms.properties()[index] && !failure) continue;
        property_result each = result_for(static_cast<switch_property>(index), terms, result);
        if (failure) save_switch_failure(terms, device, *failure, result, each);
        result.properties.push_back(std::move(each));
    }

    if (options.replay.empty() && !result.found.fails_delivery() && !clock.is_up()) {
        clock.begin("latency and throughput");
        result.performance = measure_performance(
            terms, device, claim, {!file.claim.empty(), cycles, options.seed, &clock});
        if (!result.performance) explain_missing_measurements(terms, device, clock, result);
    }
    if (result.performance) add_performance(*result.performance, !file.claim.empty(), result);
    if (!result.performance && !file.claim.empty() && options.replay.empty()) {
        result.properties.push_back(
            {"behaves-like",
             result.found.fails_delivery() ? tb::verdict::unchecked : tb::verdict::inconclusive,
             clock.is_up() ? "the time was up: raise --timeout"
                           : "a switch that does not deliver its beats cannot be measured"});
    }
    add_switch_notes(file, result);
    result.tried = describe_switch_stimulus(terms, result);
    result.json = json_of(result.found, result.performance);
    result.conclude();
    return result;
}

switch_result run_switch_check(const std::shared_ptr<const designs::stream_design>& design,
                               const check_options& options) {
    switch_result result =
        run_switch_check(design->file, *designs::make_stream_device(design, options.seed), options);
    result.tied_inputs = design->wires.tied;
    result.unnamed_inputs = design->wires.unnamed;
    return result;
}

bool add_counterexample(const switch_terms& terms, stream_device& device, switch_property which,
                        const script& stimulus, switch_result& result) {
    const std::optional<counterexample> example = shrink(
        terms, device, stimulus, which, {result.found.patience(terms), default_cycles(terms)});
    if (!example) return false;
    const std::size_t index = index_of(example->what.broken);
    result.found.failures[index] = example;
    save_switch_failure(terms, device, *example, result, result.at(switch_property_names[index]));
    result.conclude();
    return true;
}

}  // namespace crosspoint::check::streams
