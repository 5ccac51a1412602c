#include "tb/fabrics/shaped_crossbars.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "rtl_models/classes/class_voqs.hpp"
#include "rtl_models/multicast/multicast_fifos.hpp"
#include "tb/fabrics/scheduling.hpp"
#include "tb/scenario/own_design.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/slotted/multicast_check.hpp"
#include "tb/slotted/shaped_traffic.hpp"

namespace crosspoint::tb {
namespace {

void require_plain_timing(const scenario& subject, std::string_view with) {
    if (has_speedup(subject)) subject.refuse("speedup", fmt::format("must be 1 with {}", with));
    if (subject.optional_integer("latency").value_or(0) > 0)
        subject.refuse("latency", fmt::format("must be 0 with {}", with));
    const auto file = own_design_of(subject);
    if (file && file->terms.latency_steps > 0) {
        subject.refuse(subject.has("arbiter-file") ? "arbiter-file" : "scheduler-file",
                       fmt::format("must name a design without latency with {}", with));
    }
}

void use_class_voqs(slotted_design& design, const rtl::input_queued_parameters& given,
                    const rtl::class_terms& terms) {
    design.hardware = rtl::class_voq_circuit(given, terms);
    scoreboard_rules rules = design.board->rules();
    rules.queues *= terms.classes;
    rules.has_classes = true;
    design.board = make_scoreboard(
        rules, [outputs = given.size.outputs, classes = terms.classes](rtl::cell seen) {
            return (seen.input() * outputs + seen.output()) * classes +
                   std::min(traffic::class_of(seen), classes - 1);
        });
    if (terms.weights.empty()) design.tap = nullptr;  // There are several schedulers.
}

}  // namespace

void validate_shaped_voqs(const scenario& subject) {
    validate_classes_and_fanout(subject);
    if (has_classes(subject)) require_plain_timing(subject, "classes");
}

void validate_multicast_fifos(const scenario& subject) {
    validate_classes_and_fanout(subject);
    if (fanout_of(subject) > 1) require_plain_timing(subject, "a `fanout` at FIFOs");
}

crossbar_parts with_shaped_voqs(const scenario& subject, crossbar_parts parts) {
    if (!has_classes(subject) && fanout_of(subject) == 1) return parts;
    parts.vary = [subject](slotted_design& design, const rtl::input_queued_parameters& given) {
        if (has_classes(subject)) use_class_voqs(design, given, class_terms_of(subject));
        design.needs.backlog.reset();  // Full queues would ignore both the shares and the fan-out.
        if (given.speedup > 1) {
            design.peak_throughput =
                std::min<double>(fanout_of(subject), 1.0 * given.size.outputs / given.size.inputs);
        }
        add_classes_and_fanout(design, subject);
    };
    return parts;
}

crossbar_parts multicast_fifo_parts(const scenario& subject) {
    const scenario one_output(settings(subject.written()).erase("fanout").set("outputs", "1"));
    crossbar_parts parts = scheduled_parts(one_output, 1);
    parts.departures_per_input = fanout_of(subject);
    parts.has_plain_credits = false;
    parts.vary = [subject, arbiter = parts.scheduler](slotted_design& design,
                                                      rtl::input_queued_parameters given) {
        given.scheduler = {arbiter};
        design.hardware = rtl::multicast_fifo_circuit(given);
        design.tap = nullptr;
        scoreboard_rules rules = design.board->rules();
        if (given.buffer) rules.capacity.reset();  // It counts copies.
        design.board = make_input_scoreboard(rules);
        design.observers.push_back(
            make_multicast_fifo_check(given, fanout_of(subject), subject.has("arbiter")));
        add_classes_and_fanout(design, subject);
    };
    return parts;
}

}  // namespace crosspoint::tb
