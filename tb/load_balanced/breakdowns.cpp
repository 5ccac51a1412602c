#include "tb/load_balanced/breakdowns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tb/measure/fairness.hpp"

namespace crosspoint::tb {
namespace {

// Every row keeps its sums for 256 batches: 12 kB.
constexpr unsigned most_ports_with_pairs = 128;
constexpr unsigned most_ports_with_paths = 32;

// Alike pairs differ by rounding, which is not to decide between them.
bool exceeds(double left, double right) {
    return left > right * (1 + 1e-9);
}

}  // namespace

key breakdown_key() {
    return {.name = "breakdown",
            .type = key_type::choice,
            .choices = {"auto", "positions", "pairs", "paths"},
            .fallback = "auto",
            .help = "The finest table; auto is paths up to 8 ports, and pairs up to 64"};
}

finest_table finest_table_of(const scenario& subject) {
    const unsigned ports = subject.count("ports");
    const auto within = [&](unsigned most, finest_table table) {
        if (ports <= most) return table;
        subject.refuse("breakdown", fmt::format("can be {} only up to {} ports",
                                                subject.text("breakdown"), most));
    };
    if (subject.is("breakdown", "paths")) return within(most_ports_with_paths, finest_table::paths);
    if (subject.is("breakdown", "pairs")) return within(most_ports_with_pairs, finest_table::pairs);
    if (subject.is("breakdown", "positions") || ports > 64) return finest_table::positions;
    return ports > 8 ? finest_table::pairs : finest_table::paths;
}

row_labels pair_labels(unsigned row, unsigned ports) {
    return {{"input", row / ports}, {"output", row % ports}};
}

row_labels path_labels(unsigned row, unsigned ports) {
    return {
        {"input", row / ports / ports}, {"stage", row / ports % ports}, {"output", row % ports}};
}

std::string summarise_pairs(const std::vector<pair_outcome>& pairs,
                            std::map<std::string, double>& figures) {
    if (pairs.empty()) return "no pair has traffic";
    std::vector<double> losses;
    std::vector<double> delays;
    pair_outcome worst = pairs.front();
    for (const pair_outcome& each : pairs) {
        losses.push_back(each.loss);
        delays.push_back(each.delay);
        const bool loses_as_much = !exceeds(worst.loss, each.loss);
        if (exceeds(each.loss, worst.loss) || (loses_as_much && exceeds(each.delay, worst.delay)))
            worst = each;
    }
    // The index does not depend on the scale, and the squares of rare losses would underflow.
    for (double& loss : losses) loss = worst.loss > 0 ? loss / worst.loss : 0;
    figures["worst_pair_input"] = worst.input;
    figures["worst_pair_output"] = worst.output;
    figures["worst_pair_loss"] = worst.loss;
    figures["worst_pair_delay"] = worst.delay;
    figures["pair_loss_fairness"] = jain_index(losses);
    figures["pair_delay_fairness"] = jain_index(delays);
    return fmt::format(
        "the worst pair is input {} to output {} (loss {:.4g}, delay {:.4g}), and "
        "pair_loss_fairness is {:.4g}",
        worst.input, worst.output, worst.loss, worst.delay, jain_index(losses));
}

}  // namespace crosspoint::tb
