#include <fmt/core.h>

#include <algorithm>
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

}  // namespace

replay_plan plan_replay(const replay_settings& settings) {
    const auto refusal = [&](const std::string& problem) {
        return std::invalid_argument(settings.trace.string() + ": " + problem);
    };
    require_rereadable(settings.trace);
    replay_plan plan{settings};
    trace_reader reader(settings.trace,
                        [&](const std::string& warning) { plan.warnings.push_back(warning); });
    port_map ports(settings.destinations, settings.seed);
    work_by_port work{std::vector<double>(settings.destinations.inputs()),
                      std::vector<double>(settings.destinations.outputs())};
    const trace_summary summary = summarize(reader, [&](const trace_packet& packet) {
        const auto [input, output] = ports.place(packet, reader);
        const double size =
            settings.cell_bytes ? cells_of(packet.bytes, *settings.cell_bytes) : packet.bytes;
        work.inputs[input] += size;
        work.outputs[output] += size;
        if (packet.destination.is == endpoint::kind::unknown) ++work.without_destination;
    });
    if (work.without_destination == 0 && !settings.destinations.is_uniform())
        throw refusal("every packet has its own destination, so `pattern` does not apply");

    plan.packets = summary.lengths.packets();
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
