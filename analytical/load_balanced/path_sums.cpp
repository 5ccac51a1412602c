#include "analytical/load_balanced/path_sums.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace crosspoint::analytical {
namespace {

constexpr std::size_t max_ports_with_paths = 64;

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

double packet_rate(const output_traffic& traffic, std::size_t input) {
    return traffic.rates[input] * traffic.inputs[input].end[traffic.output];
}

}  // namespace

void path_sums::weighted_paths::add(const path_figures& path, double path_cells,
                                    double pair_packets) {
    cells += path_cells;
    lost += path_cells * path.loss;
    waited += path_cells * (1 - path.loss) * path.delay;
    packets += pair_packets;
    broken += pair_packets * path.packet_loss;
    worst = std::max(worst, path.packet_loss);
}

path_figures path_sums::weighted_paths::mean() const {
    return {ratio(lost, cells), ratio(broken, packets), ratio(waited, cells - lost)};
}

path_sums::path_sums(std::size_t ports, const meetings& pattern)
    : ports_(ports), pattern_(pattern), positions_(ports) {
    result_.pairs.resize(ports * ports);
    if (ports <= max_ports_with_paths) result_.paths.resize(ports * ports * ports);
}

void path_sums::add_by_position(const std::vector<const output_traffic*>& outputs,
                                const output_solution& solution) {
    result_.residual = std::max(result_.residual, solution.residual);
    const std::vector<path_figures>& by_position = solution.paths[0];
    const auto queues = static_cast<double>(outputs.size() * ports_);
    for (std::size_t position = 0; position < ports_; ++position) {
        positions_[position].add(by_position[position], queues * outputs[0]->rates[0],
                                 queues * packet_rate(*outputs[0], 0));
    }
    std::vector<weighted_paths> by_offset(ports_);
    for (const output_traffic* traffic : outputs) {
        for (std::size_t input = 0; input < ports_; ++input) {
            const std::optional<std::size_t> offset = pattern_.offset(input, traffic->output);
            weighted_paths& stages = by_offset[offset.value_or(0)];
            if (!offset || stages.cells == 0 || !result_.paths.empty()) {
                stages = {};
                for (std::size_t stage = 0; stage < ports_; ++stage) {
                    const path_figures& path =
                        by_position[pattern_.position(input, stage, traffic->output)];
                    stages.add(path, 1, 1);
                    keep(path, input, stage, traffic->output);
                }
            }
            add_pair(input, *traffic, stages);
        }
    }
}

void path_sums::add_by_stage(const output_traffic& traffic, const write_orders& orders,
                             const output_solution& solution) {
    result_.residual = std::max(result_.residual, solution.residual);
    std::vector<weighted_paths> by_sender(traffic.senders.size());
    for (std::size_t stage = 0; stage < ports_; ++stage) {
        for (std::size_t turn = 0; turn < by_sender.size(); ++turn) {
            const auto [position, sender] = orders[stage][turn];
            const std::size_t input = traffic.senders[sender];
            const path_figures& path = solution.paths[stage][turn];
            positions_[position].add(path, traffic.rates[input], packet_rate(traffic, input));
            by_sender[sender].add(path, 1, 1);
            keep(path, input, stage, traffic.output);
        }
    }
    for (std::size_t sender = 0; sender < by_sender.size(); ++sender)
        add_pair(traffic.senders[sender], traffic, by_sender[sender]);
}

load_balanced_result path_sums::finish() && {
    for (const weighted_paths& position : positions_) result_.positions.push_back(position.mean());
    const path_figures mean = pairs_.mean();
    result_.overall = {mean.loss, mean.delay, ratio(least_broken_, pairs_.packets),
                       mean.packet_loss};
    result_.throughput = (pairs_.cells - pairs_.lost) / static_cast<double>(ports_);
    return std::move(result_);
}

void path_sums::add_pair(std::size_t input, const output_traffic& traffic,
                         const weighted_paths& stages) {
    const path_figures mean = stages.mean();
    const double at_most = std::min(1.0, stages.broken);
    result_.pairs[input * ports_ + traffic.output] = {mean.loss, mean.delay, stages.worst, at_most};
    pairs_.add({mean.loss, at_most, mean.delay}, traffic.rates[input], packet_rate(traffic, input));
    least_broken_ += packet_rate(traffic, input) * stages.worst;
}

void path_sums::keep(const path_figures& path, std::size_t input, std::size_t stage,
                     std::size_t output) {
    if (!result_.paths.empty()) result_.paths[(input * ports_ + stage) * ports_ + output] = path;
}

}  // namespace crosspoint::analytical
