#include "tb/measure/overloaded_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

using tally = flow_history::tally;

// How many standard errors of growth name a part, and how many keep it from counting as settled.
constexpr double clear_growth = 5;
constexpr double suspect_growth = 2.5;

class overload_mapper {
public:
    // The first quarter may hold the start of the queues that do settle.
    explicit overload_mapper(const flow_history& history)
        : history_(history),
          first_(history.stretches().size() / 4),
          time_(history.time(first_)),
          is_covered_(history.has_flows() ? history.of_flow(history.inputs(), 0) : 0) {}

    overload_map map() {
        std::vector<port> ports;
        for (unsigned each = 0; each < history_.outputs(); ++each) ports.push_back(output(each));
        for (unsigned each = 0; each < history_.inputs(); ++each) ports.push_back(input(each));
        for (const port& each : ports) {
            if (grows({each.part}, clear_growth) && is_broad(each)) name(each);
        }
        name_flows();
        // Such a port grows, although no one of its flows has shown it yet.
        for (const port& each : ports) {
            if (grows({each.part}, clear_growth) && !is_touched(each)) name(each);
        }
        if (!found_.parts.empty()) find_the_settled(ports);
        return std::move(found_);
    }

private:
    struct port {
        overloaded_part place;
        std::size_t part;
        std::vector<std::size_t> flows{};  // Those that have traffic.
    };

    [[nodiscard]] port input(unsigned number) const {
        port made{{.input = number}, flow_history::of_input(number)};
        for (unsigned other = 0; other < history_.outputs(); ++other) add_flow(made, number, other);
        return made;
    }
    [[nodiscard]] port output(unsigned number) const {
        port made{{.output = number}, history_.of_output(number)};
        for (unsigned other = 0; other < history_.inputs(); ++other) add_flow(made, other, number);
        return made;
    }
    void add_flow(port& to, unsigned from_input, unsigned to_output) const {
        const std::size_t flow = history_.of_flow(from_input, to_output);
        if (history_.has_flows() && history_.total(flow).offered > 0) to.flows.push_back(flow);
    }

    // Some parts taken together, stretch by stretch.
    [[nodiscard]] std::vector<tally> pooled(const std::vector<std::size_t>& parts) const {
        std::vector<tally> sums(history_.stretches().size() - first_);
        for (std::size_t index = 0; index < sums.size(); ++index) {
            const std::vector<tally>& counted = history_.stretches()[first_ + index].parts;
            for (const std::size_t part : parts) sums[index] += counted[part];
        }
        return sums;
    }

    // A level backlog gives back in one stretch what it gained in another, so its mean rise is
    // small beside the spread.
    [[nodiscard]] bool grows(const std::vector<std::size_t>& parts, double errors) const {
        const std::vector<tally> sums = pooled(parts);
        tally all;
        for (const tally& each : sums) all += each;
        double squares = 0;
        for (std::size_t index = 0; index < sums.size(); ++index) {
            const double share = history_.stretches()[first_ + index].time / time_;
            squares += std::pow(sums[index].rise() - share * all.rise(), 2);
        }
        return all.rise() > errors * std::sqrt(std::max(squares, all.offered / 4));
    }

    [[nodiscard]] bool is_broad(const port& whole) const {
        if (!history_.has_flows()) return true;
        const auto flows = static_cast<double>(whole.flows.size());
        const double even_rise = history_.total(whole.part, first_).rise() / flows;
        const auto rising = std::count_if(whole.flows.begin(), whole.flows.end(), [&](auto flow) {
            return history_.total(flow, first_).rise() > even_rise / 10;
        });
        return flows > 1 && static_cast<double>(rising) > 0.6 * flows;
    }

    [[nodiscard]] bool is_touched(const port& whole) const {
        if (!history_.has_flows()) return grows({whole.part}, clear_growth);
        return std::any_of(whole.flows.begin(), whole.flows.end(),
                           [&](std::size_t flow) { return is_covered_[flow]; });
    }

    void name(const port& growing) {
        const tally all = history_.total(growing.part, first_);
        overloaded_part& named = found_.parts.emplace_back(growing.place);
        named.offered = all.offered / time_;
        named.carried = all.delivered / time_;
        for (const std::size_t flow : growing.flows) is_covered_[flow] = true;
    }

    void name_flows() {
        for (unsigned from = 0; history_.has_flows() && from < history_.inputs(); ++from) {
            for (unsigned to = 0; to < history_.outputs(); ++to) {
                const std::size_t flow = history_.of_flow(from, to);
                if (!is_covered_[flow] && grows({flow}, clear_growth))
                    name({{from, to}, flow, {flow}});
            }
        }
    }

    void find_the_settled(const std::vector<port>& ports) {
        std::vector<std::size_t> others;
        for (const port& each : ports) {
            const bool is_settled = !is_touched(each) && !grows({each.part}, suspect_growth);
            const bool is_input = each.place.input.has_value();
            (is_input ? found_.settled_inputs : found_.settled_outputs).push_back(is_settled);
            if (is_input) continue;
            if (!history_.has_flows() && is_settled) others.push_back(each.part);
            std::copy_if(each.flows.begin(), each.flows.end(), std::back_inserter(others),
                         [&](std::size_t flow) { return !is_covered_[flow]; });
        }
        if (!grows(others, suspect_growth)) found_.stable_delay = mean_delay(pooled(others));
    }

    [[nodiscard]] std::optional<estimate> mean_delay(const std::vector<tally>& sums) const {
        tally all;
        for (const tally& each : sums) all += each;
        const auto count = static_cast<double>(sums.size());
        // Cells that stay for much of a stretch have not shown that they are in a steady state.
        if (all.delivered == 0 || 4 * all.delay / all.delivered > time_ / count)
            return std::nullopt;
        const double mean = all.delay / all.delivered;
        double squares = 0;
        for (const tally& each : sums) squares += std::pow(each.delay - mean * each.delivered, 2);
        return mean_of_few(mean, std::sqrt(squares * count / (count - 1)) / all.delivered,
                           sums.size());
    }

    const flow_history& history_;
    std::size_t first_;
    double time_;
    std::vector<bool> is_covered_;  // By a named part, for each flow.
    overload_map found_;
};

}  // namespace

overload_map map_overload(const flow_history& history) {
    if (history.stretches().size() < flow_history::least_stretches) return {};
    return overload_mapper(history).map();
}

std::string describe_overload(const overload_map& found) {
    constexpr std::size_t most_named = 4;
    std::vector<overloaded_part> worst = found.parts;
    std::stable_sort(worst.begin(), worst.end(), [](const auto& one, const auto& other) {
        return one.offered - one.carried > other.offered - other.carried;
    });
    const auto is_port = [](const overloaded_part& part) { return !part.input || !part.output; };
    const auto ports = static_cast<std::size_t>(std::count_if(worst.begin(), worst.end(), is_port));
    if (ports == found.settled_inputs.size() + found.settled_outputs.size() && ports > most_named) {
        return "The backlog grows at every input and output.";
    }
    std::vector<std::string> clauses;
    for (std::size_t index = 0; index < std::min(most_named, worst.size()); ++index) {
        const overloaded_part& part = worst[index];
        clauses.push_back(fmt::format(
            "{} is offered {:.3g} and carries {:.3g}",
            is_port(part) ? part.label()
                          : fmt::format("input {} to output {}", *part.input, *part.output),
            part.offered, part.carried));
    }
    if (worst.size() > most_named) {
        clauses.push_back(fmt::format("the JSON result names {} more", worst.size() - most_named));
    }
    return fmt::format("Overloaded: {}.", fmt::join(clauses, "; "));
}

}  // namespace crosspoint::tb
