#include "tb/bands/switch_terms.hpp"

#include <crosspoint/analytical/crossbar.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "analytical/crossbar/throttled_flows.hpp"
#include "analytical/pim/models.hpp"
#include "analytical/pool/lone_queue.hpp"
#include "analytical/stages/stages.hpp"
#include "tb/bands/pool_models.hpp"
#include "tb/bands/switch_draws.hpp"
#include "tb/bands/tagged_terms.hpp"
#include "tb/scenario/classes.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/scenario/stages.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// So many leave a matching as good as maximal.
constexpr int maximal_rounds = 8;

// The draws round their values, so the ends are soft.
bool is_drawn(interval range, double value) {
    return value >= 0.99 * range.low && value <= 1.01 * range.high;
}

bool is_drawn(const scenario& subject, std::string_view key, interval range) {
    return !subject.has(key) || is_drawn(range, subject.real(key));
}

bool is_drawn_count(const scenario& subject, std::string_view key, interval range) {
    return !subject.has(key) || is_drawn(range, subject.count(key));
}

// An element of a staged fabric has the same keys.
bool is_whole_switch_with(const scenario& subject, std::string_view key) {
    return subject.has(key) && !subject.has("element");
}

// Its place in the list, if the key has one of these values.
std::optional<double> variant_among(const scenario& subject, std::string_view key,
                                    std::initializer_list<std::string_view> values) {
    const auto* found = std::find_if(values.begin(), values.end(),
                                     [&](std::string_view each) { return subject.is(key, each); });
    if (found == values.end()) return std::nullopt;
    return static_cast<double>(found - values.begin());
}

// What all the draws have in common. The load counts copies.
struct plain_traffic {
    unsigned ports = 0;
    double load = 0;
    double length = 1;

    [[nodiscard]] analytical::bursty_flow flow(double line_load, double share) const {
        return {line_load * share, analytical::flow_variance(line_load, share, length)};
    }

    // Single cells and the shortest packets differ more than their lengths say.
    [[nodiscard]] placed_solution place(double delay, double loss, likeness traits) const {
        traits.values[likeness::ports] = std::log2(ports);
        traits.values[likeness::bursts] = std::log2(length) + (length > 1 ? 3 : 0);
        traits.values[likeness::load] = load;
        traits.values[likeness::rarity] = -std::log10(std::max(loss, 1e-8));
        for (double& value : traits.values) value = std::round(100 * value);
        return {delay, loss, traits};
    }
};

likeness with_traits(std::initializer_list<std::pair<likeness::trait, double>> traits) {
    likeness place;
    for (const auto& [trait, value] : traits) place.values.at(trait) = value;
    return place;
}

std::optional<plain_traffic> plain_traffic_of(const scenario& subject,
                                              bool takes_patterns = false) {
    const std::optional<double> length = geometric_length_of(subject);
    if (!length || has_classes(subject) || has_stalls(subject) || has_backpressure(subject) ||
        has_speedup(subject) || subject.has("output-buffer") || subject.has("rates") ||
        (subject.has("latency") && subject.count("latency") > 0)) {
        return std::nullopt;
    }
    const demand& offered = demand_of(subject);
    const plain_traffic plain{subject.count("ports"), offered.mean_load() * fanout_of(subject),
                              *length};
    const auto [least, most] =
        std::minmax_element(offered.input_loads.begin(), offered.input_loads.end());
    if (*least != *most || !(takes_patterns || offered.is_uniform()) ||
        plain.ports != subject.count("outputs") || !is_drawn(switch_draws::ports, plain.ports) ||
        !is_drawn(switch_draws::line_load, plain.load) ||
        !is_drawn(switch_draws::packet_length, plain.length)) {
        return std::nullopt;
    }
    return plain;
}

// The scenario's own switch, or its element, with other ports and another load, and without copies.
analytical::tagged::crossbar_result solve_unicast(const scenario& subject, unsigned ports,
                                                  double load) {
    settings keys = subject.written();
    for (const char* own : {"element", "radix", "route", "outputs", "fanout", "input-loads"})
        keys.erase(own);
    if (subject.has("element")) keys.set("fabric", subject.text("element"));
    keys.set("ports", std::to_string(ports)).set("load", fmt::format("{}", load));
    return solve_tagged(scenario(keys), 1);
}

double uniform_output_delay(const plain_traffic& plain, double length) {
    const std::vector lines(plain.ports, analytical::packet_line{plain.load, 1.0 / plain.ports});
    return analytical::bursty_queue_mean(lines, length).estimate / plain.load;
}

bool has_drawn_stages(const scenario& subject) {
    const std::vector<unsigned> widths = stage_widths(subject);
    return widths.size() > 1 && widths[0] == widths[1] &&
           is_drawn(switch_draws::radix, widths[0]) &&
           is_drawn_count(subject, "buffer", switch_draws::stage_buffer) &&
           (!is_clos(subject) || subject.is("route", "random"));
}

placed_solution place_stages(const scenario& subject, const plain_traffic& plain,
                             const std::vector<analytical::stage_result>& stages, double variant,
                             double busy) {
    double delay = 0;
    double loss = 0;
    for (const analytical::stage_result& stage : stages) {
        delay += stage.delay;
        loss += (1 - loss) * stage.loss;
    }
    const double cells = subject.has("buffer") ? subject.count("buffer") : endless;
    return plain.place(delay, loss,
                       with_traits({{likeness::variant, variant},
                                    {likeness::pattern, is_clos(subject) ? 1 : 0},
                                    {likeness::choices, 1.0 / subject.count("radix")},
                                    {likeness::pace, 2 * plain.length / (plain.length + cells)},
                                    {likeness::busiest_queue, busy}}));
}

}  // namespace

std::optional<placed_solution> place_pool(const scenario& subject) {
    if (!is_whole_switch_with(subject, "sharing") || !subject.has("buffer") ||
        fanout_of(subject) > 1)
        return std::nullopt;
    const auto plain = plain_traffic_of(subject, true);
    const auto pattern =
        variant_among(subject, "pattern", {"uniform", "hotspot", "diagonal", "unbalanced"});
    const double cells = subject.count("buffer");
    if (!plain || !pattern || cells < switch_draws::least_pool_packets * plain->length ||
        !is_drawn(subject, "hotspot", switch_draws::hotspot) ||
        !is_drawn(subject, "unbalance", switch_draws::unbalance) ||
        !is_drawn(subject, "alpha", switch_draws::alpha) ||
        !is_drawn_count(subject, "queue-limit", {cells / plain->ports, endless})) {
        return std::nullopt;
    }
    const std::vector<double>& loads = demand_of(subject).output_loads;
    const double busiest = *std::max_element(loads.begin(), loads.end());
    // The share of the pool that one queue can take.
    double reach = subject.has("alpha") ? 1 / (1 + 1 / subject.real("alpha")) : 1;
    if (subject.has("queue-limit")) reach = std::min(reach, subject.count("queue-limit") / cells);
    const auto solved = approximate_pool_metrics(subject);
    const double packets = reach * cells / plain->length;
    placed_solution placed = plain->place(
        solved.at("delay"), solved.at("loss"),
        with_traits({{likeness::variant,
                      *variant_among(subject, "sharing", {"complete", "dynamic", "push-out"})},
                     {likeness::pattern, busiest > 1     ? 4
                                         : *pattern == 1 ? 1
                                                         : 0},
                     {likeness::choices, reach / 2},
                     // The model is coarse where a queue can take only a few packets.
                     {likeness::pace, 4 / std::sqrt(1 + packets)}}));

    // A threshold rises by the cells that leave, and falls as the slot's arrivals come in. So an
    // overloaded queue can fill the pool early in a slot and block the others, unseen by the model.
    const double free = cells - plain->ports * solved.at("queue_mean");
    const bool is_swept =
        subject.has("alpha") && (1 - 1 / busiest) * plain->ports * plain->load > free;
    // With room for so few packets, whole cells decide all but a heavy loss.
    const bool is_coarse = packets < (placed.loss < 0.05 ? 5 : 2);
    if (is_swept || is_coarse) placed.loss = 0;
    return placed;
}

// Cells that find no place at their crosspoint contend for their input, as all cells do in a
// crossbar without buffers. The others meet an output queue.
std::optional<placed_solution> place_crosspoints(const scenario& subject) {
    if (!is_whole_switch_with(subject, "crosspoint-buffer") || subject.has("buffer"))
        return std::nullopt;
    const auto plain = plain_traffic_of(subject);
    const auto arbiter = variant_among(subject, "arbiter", {"random", "round-robin"});
    const unsigned credits = subject.count("crosspoint-buffer");
    const unsigned round_trip = round_trip_of(subject);
    if (!plain || !arbiter || !is_drawn(switch_draws::credits, credits) ||
        !is_drawn(switch_draws::round_trip, round_trip)) {
        return std::nullopt;
    }
    const analytical::bursty_flow flow = plain->flow(plain->load, 1.0 / plain->ports);
    const double pace = std::min(1.0, 1.0 * credits / round_trip);
    const double alone = analytical::wait_for_credits(flow, credits, round_trip);
    const analytical::tagged::crossbar_result bare = analytical::tagged::solve_crossbar(
        {.rates = {plain->ports, std::vector(plain->ports, flow.rate)},
         .queues = static_cast<int>(plain->ports),
         .packet_length = plain->length,
         .rule = analytical::tagged::matching_rule::outputs_first,
         .rounds = maximal_rounds});
    if (!bare.stable) return std::nullopt;
    const double ideal = uniform_output_delay(*plain, plain->length);
    const double places = std::max(pace, credits + 1.0 - round_trip);
    // It takes two such cells to contend.
    const double contending = std::pow(
        analytical::share_behind(places, bare.busiest_queue, flow.rate * (bare.delay + 1)), 2);
    // So few ports are no mean field, and their errors follow no trend.
    if (plain->ports < 6 && contending > 0.02) return std::nullopt;
    const double contended = std::lerp(ideal, std::max(ideal, bare.delay), contending);
    const double paced =
        analytical::paced_delay(contended, uniform_output_delay(*plain, 1), plain->load, pace);
    // A packet that its credits cover comes at full speed.
    const double slowed = std::pow(1 - 1 / plain->length, credits - 1);
    const double delay = alone + std::lerp(contended, paced, slowed);
    return plain->place(delay, 0,
                        with_traits({{likeness::variant, *arbiter},
                                     {likeness::choices, pace / 2},
                                     {likeness::pace, 2 * contending},
                                     {likeness::busiest_queue, pace < 1 ? flow.rate / pace : 0},
                                     {likeness::busiest_output, plain->load}}));
}

// PIM's model takes single cells in batches as they are. Packets add the wait for their copies.
std::optional<placed_solution> place_copying_voq(const scenario& subject) {
    const unsigned fanout = fanout_of(subject);
    if (!is_drawn(switch_draws::fanout, fanout) || subject.has("buffer")) {
        return std::nullopt;
    }
    const auto plain = plain_traffic_of(subject);
    const auto scheduler = variant_among(subject, "scheduler", {"pim", "islip"});
    if (!plain || !scheduler) return std::nullopt;
    const auto ports = static_cast<int>(plain->ports);
    const analytical::pim_crossbar shape{ports, ports,
                                         static_cast<int>(subject.count("iterations"))};
    const double saturation = analytical::pim_saturation_throughput(shape);
    // Towards PIM's saturation, one iteration of iSLIP forms a frame and outdoes it.
    const bool forms_frame = subject.is("scheduler", "islip") && shape.iterations == 1;
    if (plain->load >= (forms_frame ? 0.8 : 1) * saturation) return std::nullopt;
    double delay = 0;
    if (plain->length == 1) {
        delay = analytical::solve_port_backlogs({shape, plain->load, {}}, saturation,
                                                static_cast<int>(fanout))
                    .delay;
    } else {
        const auto unicast = solve_unicast(subject, plain->ports, plain->load);
        if (!unicast.stable) return std::nullopt;
        delay = unicast.delay + wait_for_copying(plain->flow(plain->load / fanout, 1), fanout);
    }
    return plain->place(delay, 0,
                        with_traits({{likeness::variant, *scheduler},
                                     {likeness::pattern, 2 * fanout > plain->ports ? 1 : 0},
                                     {likeness::choices, 1.0 / shape.iterations},
                                     {likeness::pace, std::log2(fanout) / 2},
                                     {likeness::busiest_queue, plain->load / saturation}}));
}

std::optional<placed_solution> place_splitting_fifo(const scenario& subject) {
    const unsigned fanout = fanout_of(subject);
    if (!is_drawn(switch_draws::fanout, fanout) || subject.has("buffer")) {
        return std::nullopt;
    }
    const auto plain = plain_traffic_of(subject);
    const auto arbiter = variant_among(subject, "arbiter", {"random", "round-robin"});
    if (!plain || !arbiter || plain->length > 1 || 2 * fanout > plain->ports) return std::nullopt;
    const auto solved = analytical::solve_split_fifo(plain->ports, fanout, plain->load / fanout);
    return plain->place(solved.delay, 0,
                        with_traits({{likeness::variant, *arbiter},
                                     {likeness::choices, 1.0 * fanout / plain->ports},
                                     {likeness::busiest_queue, solved.busy}}));
}

std::optional<placed_solution> place_packet_stages(const scenario& subject) {
    if (!subject.is("element", "output") || !has_drawn_stages(subject)) return std::nullopt;
    const auto plain = plain_traffic_of(subject);
    if (!plain || plain->length == 1) return std::nullopt;
    return place_stages(subject, *plain,
                        analytical::solve_packet_stages(stage_widths(subject), plain->load,
                                                        subject.optional_integer("buffer"),
                                                        plain->length, is_clos(subject)),
                        0, plain->load);
}

// Each stage is its element alone, at the load that the stage before it carries.
std::optional<placed_solution> place_crossbar_stages(const scenario& subject) {
    const auto element = variant_among(subject, "element", {"fifo", "voq"});
    if (!element || !has_drawn_stages(subject)) return std::nullopt;
    const auto plain = plain_traffic_of(subject);
    const bool is_random = subject.is("arbiter", "random") ||
                           (subject.is("scheduler", "pim") && subject.count("iterations") == 1);
    if (!plain || !is_random || (is_clos(subject) && plain->length > 1)) return std::nullopt;
    std::vector<analytical::stage_result> stages;
    double load = plain->load;
    double busy = 0;
    for (const unsigned width : stage_widths(subject)) {
        const auto solved = solve_unicast(subject, width, load);
        if (!solved.stable) return std::nullopt;
        busy = std::max(busy, solved.busiest_queue);
        load *= 1 - solved.loss;
        stages.push_back({load, solved.loss, solved.delay});
    }
    return place_stages(subject, *plain, stages, *element, busy);
}

}  // namespace crosspoint::tb
