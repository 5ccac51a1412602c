#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "traffic/trace/port_map.hpp"
#include "traffic/trace/replay.hpp"
#include "traffic/trace/trace_summary.hpp"

namespace crosspoint::traffic {
namespace {

// A cell's header holds slots below 2^40, and a double resolves such a time to 1e-4.
constexpr double longest_replay = 5e11;

// Cells, or else bytes.
struct work_by_port {
    std::vector<double> inputs;
    std::vector<double> outputs;
    std::uint64_t without_source = 0;
    std::uint64_t without_destination = 0;
};

void warn_of_overload(replay_plan& plan, const std::vector<double>& work, double load_per_work,
                      std::string_view side) {
    const auto busiest = std::max_element(work.begin(), work.end());
    if (!(*busiest * load_per_work > 1.005)) return;
    plan.warnings.push_back(
        fmt::format("{}: {} {} gets a load of {:.3g}, more than one line carries; the mean over "
                    "the inputs is {:.3g}",
                    plan.settings.trace.string(), side, busiest - work.begin(),
                    *busiest * load_per_work, plan.load));
}

std::string hosts_by_port(const host_book& book, std::string_view side, unsigned ports) {
    std::map<unsigned, std::vector<std::string_view>> names;
    for (const host_book::host& each : book.hosts()) names[each.hash % ports].push_back(each.name);
    std::vector<std::string> parts;
    parts.reserve(names.size());
    for (const auto& [port, hosts] : names) {
        parts.push_back(fmt::format("{} {} is {}", side, port, fmt::join(hosts, " and ")));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

void state_ports(replay_plan& plan, const host_book& book, const work_by_port& work) {
    const pattern& size = plan.settings.destinations;
    if (book.has_more()) {
        plan.statements.push_back(fmt::format(
            "the hosts are hashed to ports; these are the first {}", host_book::most_hosts));
    }
    if (!book.hosts().empty()) {
        const bool is_square = size.inputs() == size.outputs();
        plan.statements.push_back(hosts_by_port(book, is_square ? "port" : "input", size.inputs()));
        if (!is_square) plan.statements.push_back(hosts_by_port(book, "output", size.outputs()));
    }
    plan.statements.push_back(
        work.without_source + work.without_destination == 0
            ? fmt::format("all {} packets have an input and an output", plan.packets)
            : fmt::format("of {} packets, {} have no source and get a random input, and {} have no "
                          "destination and get an output by `pattern`",
                          plan.packets, work.without_source, work.without_destination));
}

}  // namespace

replay_plan plan_replay(const replay_settings& settings) {
    const auto refusal = [&](const std::string& problem) {
        return std::invalid_argument(settings.trace.string() + ": " + problem);
    };
    require_rereadable(settings.trace);
    replay_plan plan{settings};
    trace_reader reader(
        settings.trace, [&](const std::string& warning) { plan.warnings.push_back(warning); },
        settings.options);
    port_map ports(settings.destinations, settings.seed);
    work_by_port work{std::vector<double>(settings.destinations.inputs()),
                      std::vector<double>(settings.destinations.outputs())};
    const trace_summary summary = summarize(reader, [&](const trace_packet& packet) {
        const auto [input, output] = ports.place(packet, reader);
        const double size =
            settings.cell_bytes ? cells_of(packet.bytes, *settings.cell_bytes) : packet.bytes;
        work.inputs[input] += size;
        work.outputs[output] += size;
        if (packet.source.is == endpoint::kind::unknown) ++work.without_source;
        if (packet.destination.is == endpoint::kind::unknown) ++work.without_destination;
    });
    if (work.without_destination == 0 && !settings.destinations.is_uniform())
        throw refusal("every packet has its own destination, so `pattern` does not apply");

    plan.settings.options.is_in_order = reader.is_in_order();
    plan.packets = summary.lengths.packets();
    plan.statements = summary.statements;
    state_ports(plan, reader.format().hosts(), work);
    plan.mean_bytes = summary.lengths.mean();
    const double work_per_unit = settings.cell_bytes ? 1 : plan.mean_bytes;
    const double busy_time = std::accumulate(work.inputs.begin(), work.inputs.end(), 0.0) /
                             work_per_unit / settings.destinations.inputs();
    if (settings.line_rate) {
        plan.units_per_second =
            *settings.line_rate /
            (8.0L * (settings.cell_bytes ? *settings.cell_bytes : plan.mean_bytes));
    } else if (summary.seconds > 0) {
        plan.units_per_second = busy_time / settings.load / summary.seconds;
    } else {
        throw refusal(
            "all packets have one timestamp, which no scaling gives a load; set `line-rate`");
    }
    plan.duration = static_cast<double>(summary.seconds * plan.units_per_second);
    if (!(plan.duration < longest_replay)) {
        throw refusal(
            fmt::format("the replay would last {:.3g} {}; raise `load`, or lower `line-rate`",
                        plan.duration, settings.cell_bytes ? "slots" : "transfer times"));
    }
    if (plan.duration >= 1) {
        plan.load = busy_time / plan.duration;
        warn_of_overload(plan, work.inputs, 1 / (work_per_unit * plan.duration), "input");
        warn_of_overload(plan, work.outputs, 1 / (work_per_unit * plan.duration), "output");
    }
    return plan;
}

}  // namespace crosspoint::traffic
