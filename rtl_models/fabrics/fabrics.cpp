#include "rtl_models/fabrics/fabrics.hpp"

#include <utility>

#include "rtl_models/arguments.hpp"
#include "rtl_models/fabrics/blocks.hpp"
#include "rtl_models/modules/own_modules.hpp"
#include "rtl_models/schedulers/by_output.hpp"
#include "rtl_models/schedulers/pipeline.hpp"

namespace crosspoint::rtl {
namespace {

// The queues guard a pipeline themselves where they can do so by counting bits.
bool is_guarded_by_queues(const scheduler& late, unsigned latency) {
    return latency > 0 && latency <= depth_guard::longest_latency && !late.reads_queues();
}

scheduler_makers guarded_scheduler(const input_queued_parameters& given) {
    if (given.latency == 0) return given.scheduler;
    return {[given] {
        std::unique_ptr<scheduler> late = given.scheduler.plain();
        if (is_guarded_by_queues(*late, given.latency)) return late;
        return guard_pipeline(
            std::move(late), given.size, given.latency,
            given.queues == given.size.outputs ? queueing::by_output : queueing::shared);
    }};
}

input_stage input_stage_for(const input_queued_parameters& given, engine asking) {
    input_queues queues(given.size, given.queues, given.buffer);
    const scheduler_makers makers = guarded_scheduler(given);
    const auto sample = makers.reads_queues ? nullptr : makers.plain();
    if (sample ? sample->reads_queues() : makers.reads_queues == true) queues.show_queues();
    const bool by_output_only =
        asking == engine::fast && dynamic_cast<const reads_by_output*>(sample.get()) != nullptr;
    if (by_output_only) queues.show_by_output_only();
    std::optional<depth_guard> guard;
    if (sample && is_guarded_by_queues(*sample, given.latency))
        guard.emplace(given.size, given.latency, !by_output_only);
    return input_stage(std::move(queues), std::move(guard));
}

// Queues, scheduler and crossbar at the rate of their own clock.
circuit crossbar_circuit(const input_queued_parameters& given) {
    circuit parts;
    const auto buffers =
        parts.add_block("buffers", [=](engine asking) { return input_stage_for(given, asking); });
    const auto drops = parts.add_link<cell_list>("drops");
    const auto heads = parts.add_link<cell_list>("heads");
    parts.step<&input_stage::admit>(buffers, circuit::offers,
                                    given.latency > 0 ? circuit::all_ready : circuit::ready, drops);
    const auto requests = parts.show<&input_stage::requests>(buffers, "requests");
    link<matching> setting = add_scheduler(parts, guarded_scheduler(given), given.size, requests);
    if (given.latency > 0) {
        const auto granted = std::exchange(setting, parts.add_link<matching>("kept"));
        parts.step<&grant_filter::filter>(parts.add_block("filter", [] { return grant_filter{}; }),
                                          granted, circuit::ready, setting);
    }
    parts.choose_then_commit<&input_stage::read, &input_stage::release>(buffers, setting, heads);
    const auto crossed = parts.pass<&crossbar_stage::route>(
        parts.add_block("crossbar", [] { return crossbar_stage{}; }), "crossed", heads, setting);
    parts.trace("crossbar", setting, given.size);
    parts.set_outputs(
        {.departures = add_lines(parts, "ports", crossed, given.size.outputs), .drops = drops});
    return parts;
}

block<output_stage> add_output_stage(circuit& parts, const output_queued_parameters& given) {
    const unsigned groups = checked_count(given.size.outputs, "groups");
    const unsigned channels = checked_count(given.channels, "channels");
    return parts.add_block(
        "buffers", [=] { return output_stage(groups, channels, given.buffer, given.seed); });
}

circuit::output_links feed_output_stage(circuit& parts, block<output_stage> buffers,
                                        link<cell_list> cells, unsigned groups) {
    const auto drops = parts.add_link<cell_list>("drops");
    const auto heads = parts.add_link<cell_list>("heads");
    parts.step<&output_stage::admit>(buffers, cells, circuit::ready, drops);
    parts.choose_then_commit<&output_stage::read, &output_stage::release>(buffers, heads);
    return {.departures = add_lines(parts, "channels", heads, groups), .drops = drops};
}

struct unlimited_room {
    room_list none;
    [[nodiscard]] const room_list& room() const { return none; }
};

circuit::output_links add_sped_up(circuit& parts, const input_queued_parameters& given,
                                  const entrance& gate) {
    const circuit crossbar = crossbar_circuit(given);
    const auto core = parts.add_block("core", [=, speedup = given.speedup] {
        return faster_core(make_fabric(crossbar), speedup);
    });
    const auto outputs = add_output_stage(
        parts, {.size = given.size, .buffer = given.output_buffer, .seed = given.seed});
    const auto room = [&] {
        if (!given.policy.refuses || !given.output_buffer) {
            return parts.show<&unlimited_room::room>(
                parts.add_block("no_limit", [] { return unlimited_room{}; }), "room");
        }
        const auto measured = parts.add_link<room_list>("room");
        parts.step<&output_stage::measure_room>(outputs, circuit::ready, measured);
        return measured;
    }();
    const core_links links{gate.entered(), room, parts.add_link<cell_list>("crossed"),
                           parts.add_link<cell_list>("core_drops")};
    parts.step<&faster_core::run>(core, links.arrivals, room, links.crossed, links.drops);
    parts.offer_module(core, faster_core_module(crossbar, given.speedup, links));
    gate.return_credits(parts, links.crossed);
    if (given.tap_core) given.tap_core(parts, links.crossed, links.drops);
    circuit::output_links ends =
        feed_output_stage(parts, outputs, links.crossed, given.size.outputs);
    ends.drops = parts.merge("all_drops", {links.drops, ends.drops});
    return ends;
}

}  // namespace

link<cell_list> add_lines(circuit& parts, const std::string& name, link<cell_list> cells,
                          unsigned outputs) {
    parts.trace_totals("sent", cells, outputs);
    return parts.pass<&line_stage::transmit>(parts.add_block(name, [] { return line_stage{}; }),
                                             "departures", cells);
}

entrance::entrance(circuit& parts, const std::optional<credit_terms>& terms) {
    if (!terms) return;
    gate_ = parts.add_block("credits", [given = *terms] { return credit_gate(given); });
    entered_ = parts.add_link<cell_list>("entered");
    refused_ = parts.add_link<cell_list>("refused");
    parts.step<&credit_gate::admit>(*gate_, circuit::offers, circuit::ready, entered_, refused_);
    parts.trace("refused", refused_, terms->size);
}

void entrance::return_credits(circuit& parts, link<cell_list> left) const {
    if (gate_) parts.step<&credit_gate::give_back>(*gate_, left);
}

link<matching> add_scheduler(circuit& parts, const scheduler_makers& makers, switch_size size,
                             link<request_matrix> requests) {
    const auto matcher =
        parts.add_block("scheduler", [=] { return scheduling_stage(makers.plain(), size); });
    const auto chosen = parts.add_link<matching>("matching");
    parts.step<&scheduling_stage::match>(matcher, requests, chosen);
    parts.offer_module(matcher, scheduler_module_of(makers, size, requests, chosen));
    return chosen;
}

circuit input_queued_circuit(const input_queued_parameters& given) {
    std::optional<credit_terms> credits;
    if (given.policy.refuses && given.buffer) {
        credits = {.size = given.size,
                   .queues = given.queues,
                   .credits = *given.buffer,
                   .round_trip = given.policy.round_trip};
    }
    circuit parts;
    const entrance gate(parts, credits);
    circuit::output_links ends;
    if (given.speedup > 1) {
        ends = add_sped_up(parts, given, gate);
    } else {
        ends = parts.include("", crossbar_circuit(given), gate.entered(), circuit::ready);
        gate.return_credits(parts, ends.departures);
    }
    ends.refused = gate.refused();
    parts.set_outputs(ends);
    return parts;
}

circuit output_queued_circuit(const output_queued_parameters& given) {
    std::optional<credit_terms> credits;
    if (given.policy.refuses && given.buffer) {
        credits = {.size = given.size,
                   .by_input = false,
                   .queues = given.size.outputs,
                   .credits = *given.buffer,
                   .channels = given.channels,
                   .round_trip = given.policy.round_trip,
                   .seed = given.seed};
    }
    circuit parts;
    const entrance gate(parts, credits);
    circuit::output_links ends = feed_output_stage(parts, add_output_stage(parts, given),
                                                   gate.entered(), given.size.outputs);
    gate.return_credits(parts, ends.departures);
    ends.refused = gate.refused();
    parts.set_outputs(ends);
    return parts;
}

std::unique_ptr<slotted_fabric> make_input_queued(const input_queues& buffers,
                                                  std::unique_ptr<scheduler> matcher) {
    const bit_matrix& shape = buffers.requests().by_input;
    const bool reads_queues = matcher->reads_queues();
    // The circuit is built once, so it can have the scheduler itself.
    const auto only = std::make_shared<std::unique_ptr<scheduler>>(std::move(matcher));
    return make_fabric(crossbar_circuit({.size = {shape.rows(), shape.columns()},
                                         .queues = buffers.queues_per_input(),
                                         .buffer = buffers.capacity(),
                                         .scheduler = {.plain = [only] { return std::move(*only); },
                                                       .reads_queues = reads_queues}}));
}

}  // namespace crosspoint::rtl
