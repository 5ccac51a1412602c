#include "tb/oracles/load_balanced_oracles.hpp"

#include <crosspoint/analytical/load_balanced.hpp>

#include <algorithm>

#include "tb/load_balanced/breakdowns.hpp"
#include "tb/load_balanced/interconnect.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/sampled_oracles.hpp"

namespace crosspoint::tb {
namespace {

const std::string voq_chain_model = "central VOQ chain";

bool has_geometric_packets(const scenario& subject) {
    return (subject.is("traffic", "packets") && demand_of(subject).lengths_are_geometric()) ||
           subject.is("traffic", "saturated") || is_bernoulli(subject);
}

std::vector<analytical::packet_input> inputs_of(const demand& offered) {
    const unsigned ports = offered.routing.inputs();
    std::vector<analytical::packet_input> inputs(ports);
    for (unsigned input = 0; input < ports; ++input) {
        inputs[input].start = offered.start_probability(input);
        for (unsigned output = 0; output < ports; ++output) {
            inputs[input].routing.push_back(offered.routing.share(input, output));
            inputs[input].end.push_back(1 / offered.packet_length(input, output));
        }
    }
    return inputs;
}

std::vector<std::vector<int>> table_of(const rtl::connection_pattern& pattern) {
    std::vector<std::vector<int>> table;
    for (unsigned slot = 0; slot < pattern.ports(); ++slot) {
        table.emplace_back(pattern.in_slot(slot), pattern.in_slot(slot) + pattern.ports());
    }
    return table;
}

/// Pairs pooled the way that the monitors pool them.
class pooled_pairs {
public:
    void add(const analytical::flow_figures& pair, double cells, double packets) {
        cells_ += cells;
        lost_ += cells * pair.loss;
        waited_ += cells * (1 - pair.loss) * pair.delay;
        packets_ += packets;
        least_broken_ += packets * pair.packet_loss_at_least;
        most_broken_ += packets * pair.packet_loss_at_most;
    }

    [[nodiscard]] double carried() const { return cells_ - lost_; }

    /// Loss and delay; nothing without traffic.
    [[nodiscard]] std::vector<metric> cell_metrics() const {
        if (cells_ == 0) return {};
        std::vector<metric> metrics{{"loss", {}, exact(lost_ / cells_, voq_chain_model)}};
        if (carried() > 0) offer(metrics, "delay", exact(waited_ / carried(), voq_chain_model));
        return metrics;
    }

    /// The same, and the packet loss. A single cell visits one stage, which makes the sum exact.
    [[nodiscard]] std::vector<metric> flow_metrics(bool single_cells) const {
        std::vector<metric> metrics = cell_metrics();
        if (packets_ == 0) return metrics;
        if (single_cells || most_broken_ == 0) {
            offer(metrics, "packet_loss", exact(most_broken_ / packets_, voq_chain_model));
        } else {
            offer(metrics, "packet_loss",
                  upper_bound(most_broken_ / packets_, "sum over the stages"));
            offer(metrics, "packet_loss", lower_bound(least_broken_ / packets_, "worst stage"));
        }
        return metrics;
    }

private:
    double cells_ = 0;
    double lost_ = 0;
    double waited_ = 0;
    double packets_ = 0;
    double least_broken_ = 0;
    double most_broken_ = 0;
};

std::vector<metric> path_metrics(const analytical::path_figures& path) {
    const bool has_traffic = path.delay > 0;
    if (!has_traffic) return {};
    return {{"loss", {}, exact(path.loss, voq_chain_model)},
            {"delay", {}, exact(path.delay, voq_chain_model)},
            {"packet_loss", {}, exact(path.packet_loss, voq_chain_model)}};
}

class solved_switch {
public:
    solved_switch(const demand& offered, const analytical::load_balanced_switch& fabric)
        : offered_(offered),
          ports_(offered.routing.inputs()),
          single_cells_(std::all_of(offered.packet_lengths.begin(), offered.packet_lengths.end(),
                                    [](double length) { return length == 1; })),
          solved_(analytical::solve_load_balanced(fabric)) {}

    /// What does not depend on which input writes in which slot.
    void offer_totals(prediction& theory) const {
        const pooled_pairs all = pool(1, [](unsigned, unsigned) { return 0U; }).front();
        theory.offer("throughput", exact(solved_.throughput, voq_chain_model, solved_.residual));
        for (const metric& each : all.flow_metrics(single_cells_)) {
            theory.offer(each.name, *each.expected);
            if (each.bound) theory.offer(each.name, *each.bound);
        }
        // By Little's law, over the N² VOQs.
        theory.offer("queue_mean",
                     exact(solved_.throughput * solved_.overall.delay / ports_, voq_chain_model));
        theory.offer("goodput", single_cells_ || solved_.overall.loss == 0
                                    ? exact(solved_.throughput, voq_chain_model)
                                    : upper_bound(solved_.throughput, "throughput"));
        breakdown positions{"positions"};
        for (unsigned position = 0; position < ports_; ++position) {
            positions.rows.push_back(
                {{{"position", position}}, path_metrics(solved_.positions[position])});
        }
        theory.breakdowns.push_back(std::move(positions));
        offer_ports("output", pool(ports_, [](unsigned, unsigned output) { return output; }),
                    theory);
    }

    void offer_pairs(finest_table finest, prediction& theory) const {
        offer_ports("input", pool(ports_, [](unsigned input, unsigned) { return input; }), theory);
        breakdown parities{"parities"};
        for (const pooled_pairs& row :
             pool(std::min(2U, ports_),
                  [](unsigned input, unsigned output) { return (input + output) % 2; })) {
            parities.rows.push_back(
                {{{"parity", std::ssize(parities.rows)}}, row.flow_metrics(single_cells_)});
        }
        theory.breakdowns.push_back(std::move(parities));
        offer_worst_pair(theory);

        if (finest < finest_table::pairs) return;
        breakdown pairs{"pairs"};
        for (const pooled_pairs& row : pool(ports_ * ports_, [&](unsigned input, unsigned output) {
                 return input * ports_ + output;
             })) {
            pairs.rows.push_back({pair_labels(static_cast<unsigned>(pairs.rows.size()), ports_),
                                  row.flow_metrics(single_cells_)});
        }
        theory.breakdowns.push_back(std::move(pairs));

        if (finest < finest_table::paths) return;
        breakdown paths{"paths"};
        for (unsigned path = 0; path < solved_.paths.size(); ++path) {
            paths.rows.push_back({path_labels(path, ports_), path_metrics(solved_.paths[path])});
        }
        theory.breakdowns.push_back(std::move(paths));
    }

private:
    [[nodiscard]] double cells(unsigned input, unsigned output) const {
        return offered_.input_loads[input] * offered_.destinations.share(input, output);
    }

    template <class RowOf>
    [[nodiscard]] std::vector<pooled_pairs> pool(unsigned rows, const RowOf& row_of) const {
        std::vector<pooled_pairs> pooled(rows);
        for (unsigned input = 0; input < ports_; ++input) {
            for (unsigned output = 0; output < ports_; ++output) {
                const double rate = cells(input, output);
                pooled[row_of(input, output)].add(solved_.pairs[input * ports_ + output], rate,
                                                  rate / offered_.packet_length(input, output));
            }
        }
        return pooled;
    }

    static void offer_ports(const std::string& side, const std::vector<pooled_pairs>& ports,
                            prediction& theory) {
        breakdown table{side + "s"};
        for (const pooled_pairs& port : ports) {
            table.rows.push_back({{{side, std::ssize(table.rows)}}, port.cell_metrics()});
            offer(table.rows.back().metrics, "throughput", exact(port.carried(), voq_chain_model));
        }
        theory.breakdowns.push_back(std::move(table));
    }

    void offer_worst_pair(prediction& theory) const {
        std::vector<pair_outcome> pairs;
        for (unsigned pair = 0; pair < solved_.pairs.size(); ++pair) {
            if (cells(pair / ports_, pair % ports_) == 0) continue;
            pairs.push_back({pair / ports_, pair % ports_, solved_.pairs[pair].loss,
                             solved_.pairs[pair].delay});
        }
        theory.notes.push_back("In theory " + summarise_pairs(pairs, theory.figures) + '.');
    }

    const demand& offered_;
    unsigned ports_;
    bool single_cells_;
    analytical::load_balanced_result solved_;
};

// They replace the exact values of the one position that they describe, and can give no verdict.
void offer_equations_as_printed(const scenario& subject, const demand& offered,
                                prediction& theory) {
    if (!subject.is("interconnect", "paper") || !subject.has("buffer")) {
        throw analytical::solver_error(
            "the paper's equations are for its own interconnect and a finite buffer");
    }
    const auto printed =
        analytical::load_balanced_as_printed(inputs_of(offered), subject.integer("buffer"));
    for (breakdown& table : theory.breakdowns) {
        if (table.name != "positions") continue;
        for (metric& each : table.rows.back().metrics) {
            if (each.name == "loss") {
                each.expected = approximate(printed.cell_loss, "equation (17) as printed, biased");
            } else if (each.name == "packet_loss") {
                each.expected =
                    approximate(printed.packet_loss, "equation (20) as printed, biased");
            }
        }
    }
    theory.notes.emplace_back(
        "Position 2 shows the paper's equations for input 1 to output 0. They are biased and give "
        "no verdict: (17) counts cells lost per period, not per cell, and (20) misses some broken "
        "packets.");
}

void offer_chain(const scenario& subject, const demand& offered,
                 const rtl::load_balanced_parameters& patterns, prediction& theory) {
    analytical::load_balanced_switch fabric{inputs_of(offered), subject.optional_integer("buffer"),
                                            table_of(patterns.first_stage),
                                            table_of(patterns.second_stage)};
    const bool regular_writes = meets_each_once(patterns.first_stage);
    // Independent cells from identical inputs look the same whichever input a stage meets.
    const bool interchangeable = std::all_of(
        fabric.inputs.begin(), fabric.inputs.end(), [&](const analytical::packet_input& input) {
            return input.start == fabric.inputs[0].start &&
                   input.routing == fabric.inputs[0].routing &&
                   std::count(input.end.begin(), input.end.end(), 1.0) == std::ssize(input.end);
        });
    if (!meets_each_once(patterns.second_stage) || !(regular_writes || interchangeable)) {
        theory.notes.emplace_back(
            "Loss and delay are solved only if each port meets each central stage once a period.");
        return;
    }
    if (!regular_writes) fabric.first_stage = fabric.second_stage;
    const solved_switch solved(offered, fabric);
    solved.offer_totals(theory);
    if (regular_writes) solved.offer_pairs(finest_table_of(subject), theory);
}

}  // namespace

void predict_load_balanced(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    const rtl::load_balanced_parameters patterns = load_balanced_parameters_of(subject);
    const bool rotates = subject.is("interconnect", "rotating");
    const bool balances = has_geometric_packets(subject) &&
                          meets_each_once(patterns.second_stage) &&
                          (rotates || meets_each_once(patterns.first_stage));
    if (subject.has("buffer") || balances) theory.stable = true;
    if (!subject.has("buffer")) offer_flow_balance(subject, offered, 1, theory);
    if (theory.stable == false) {
        if (balances) offer_overload(subject, offered, theory);
        // A VOQ is served once a period, so it settles that much more slowly than an output queue.
        theory.settling_time *= subject.count("ports");
        return;
    }
    if (!has_geometric_packets(subject)) return offer_sampled(subject, theory);
    // A period later the rotating switch is the same with its inputs renumbered.
    if (rotates && offered.is_uniform())
        theory.symmetric = {"inputs", "outputs", "parities", "pairs"};
    theory.attempt([&] { offer_chain(subject, offered, patterns, theory); });
    if (subject.is("model", "paper")) offer_equations_as_printed(subject, offered, theory);
}

}  // namespace crosspoint::tb
