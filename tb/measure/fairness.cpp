#include "tb/measure/fairness.hpp"

#include <numeric>

namespace crosspoint::tb {

double jain_index(std::span<const double> values) {
    const double sum = std::accumulate(values.begin(), values.end(), 0.0);
    const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    return squares > 0 ? sum * sum / (static_cast<double>(values.size()) * squares) : 1;
}

void add_fairness(result& measured, std::span<const double> input_loads,
                  std::span<const double> output_loads) {
    for (const breakdown& table : measured.breakdowns) {
        if (table.name != "inputs" && table.name != "outputs") continue;
        const bool inputs = table.name == "inputs";
        const std::span<const double> loads = inputs ? input_loads : output_loads;
        std::vector<double> shares;
        for (std::size_t port = 0; port < table.rows.size(); ++port) {
            const metric* carried = find_metric(table.rows[port].metrics, "throughput");
            if (loads[port] > 0 && carried != nullptr && carried->simulated) {
                shares.push_back(carried->simulated->value / loads[port]);
            }
        }
        measured.figures[inputs ? "input_fairness" : "output_fairness"] = jain_index(shares);
    }
}

}  // namespace crosspoint::tb
