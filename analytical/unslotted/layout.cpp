#include "analytical/unslotted/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

namespace crosspoint::analytical {

double packet_arrivals::mean_rate() const {
    double rate = poisson_rate;
    for (const auto& burst : bursts)
        rate += burst.rate * burst.off_to_on / (burst.on_to_off + burst.off_to_on);
    return rate;
}

namespace unslotted {
namespace {

constexpr std::size_t most_layout_ports = 1024;

void require(bool holds, const char* rule) {
    if (!holds) throw std::invalid_argument(std::string("unslotted switch: ") + rule);
}

bool is_rate(double value) {
    return std::isfinite(value) && value >= 0;
}

bool is_positive(double value) {
    return std::isfinite(value) && value > 0;
}

void check_arrivals(const packet_arrivals& arrivals) {
    require(is_rate(arrivals.poisson_rate), "poisson_rate must be finite and not negative");
    for (const auto& burst : arrivals.bursts) {
        require(is_rate(burst.rate), "a burst's rate must be finite and not negative");
        require(is_positive(burst.on_to_off) && is_positive(burst.off_to_on),
                "a burst must switch on and off at positive rates");
    }
}

void normalise(std::vector<double>& row, std::size_t outputs) {
    require(row.size() == outputs, "each row of routing needs one share per output");
    require(std::all_of(row.begin(), row.end(), is_rate), "routing shares must not be negative");
    const double sum = std::accumulate(row.begin(), row.end(), 0.0);
    require(std::abs(sum - 1) < 1e-6, "each row of routing must sum to 1");
    for (double& share : row) share /= sum;
}

void add_weighted(std::optional<double>& sum, double weight, std::optional<double> value) {
    sum = sum && value ? std::optional(*sum + weight * *value) : std::nullopt;
}

}  // namespace

layout::layout(const unslotted_switch& fabric) : unslotted_switch(fabric) {
    require(!inputs.empty() && inputs.size() <= most_layout_ports, "needs 1 to 1024 inputs");
    require(outputs >= 1 && outputs <= most_layout_ports, "needs 1 to 1024 outputs");
    require(planes >= 1, "planes must be at least 1");
    require(is_positive(speedup), "speedup must be positive");
    require(buffer.value_or(1) >= 1, "buffer counts the head packet, so it must be at least 1");
    std::for_each(inputs.begin(), inputs.end(), check_arrivals);

    if (line_rates.empty()) line_rates.assign(outputs, 1);
    require(line_rates.size() == outputs, "line_rates needs one rate per output");
    require(std::all_of(line_rates.begin(), line_rates.end(), is_positive),
            "line_rates must be positive");

    if (routing.empty()) routing.assign(inputs.size(), std::vector(outputs, 1.0 / outputs));
    require(routing.size() == inputs.size(), "routing needs one row per input");
    for (auto& row : routing) normalise(row, outputs);
}

double layout::demand(std::size_t input) const {
    double sum = 0;
    for (std::size_t output = 0; output < outputs; ++output) sum += demand(input, output);
    return sum;
}

bool layout::has_equal_rows() const {
    return std::all_of(routing.begin(), routing.end(), [&](const auto& row) {
        return std::equal(row.begin(), row.end(), routing[0].begin(), nearly_equal);
    });
}

bool layout::has_bursts() const {
    return std::any_of(inputs.begin(), inputs.end(),
                       [](const auto& input) { return !input.bursts.empty(); });
}

bool layout::can_block() const {
    for (std::size_t output = 0; output < outputs; ++output) {
        const auto senders = std::count_if(routing.begin(), routing.end(),
                                           [&](const auto& row) { return row[output] > 0; });
        if (senders > planes) return true;
    }
    return false;
}

std::vector<std::vector<std::size_t>> layout::alike_outputs() const {
    return group_alike(outputs, [&](std::size_t a, std::size_t b) {
        return line_rates[a] == line_rates[b] &&
               std::all_of(routing.begin(), routing.end(),
                           [&](const auto& row) { return nearly_equal(row[a], row[b]); });
    });
}

bool nearly_equal(double a, double b) {
    return std::abs(a - b) <= 1e-11 * std::max(std::abs(a), std::abs(b));
}

unslotted_metrics pool(const std::vector<unslotted_metrics>& ports,
                       const std::vector<double>& offered) {
    const auto count = static_cast<double>(ports.size());
    const double all_offered = std::accumulate(offered.begin(), offered.end(), 0.0);
    unslotted_metrics all{
        .queue_variance = 0, .delay_second_moment = 0, .blocking_second_moment = 0};
    for (const auto& port : ports) {
        all.throughput += port.throughput / count;
        all.queue_mean += port.queue_mean / count;
    }
    for (std::size_t index = 0; index < ports.size(); ++index) {
        const auto& port = ports[index];
        const double share = (all.throughput > 0 ? port.throughput / all.throughput : 1) / count;
        if (all_offered > 0) all.loss += port.loss * offered[index] / all_offered;
        all.delay += share * port.delay;
        all.blocking_delay += share * port.blocking_delay;
        add_weighted(all.delay_second_moment, share, port.delay_second_moment);
        add_weighted(all.blocking_second_moment, share, port.blocking_second_moment);
        add_weighted(all.queue_variance, 1 / count, port.queue_variance);
        add_weighted(all.queue_variance, 1 / count, std::pow(port.queue_mean - all.queue_mean, 2));
    }
    return all;
}

std::vector<double> mean_rates(const std::vector<packet_arrivals>& inputs) {
    std::vector<double> rates;
    rates.reserve(inputs.size());
    for (const auto& input : inputs) rates.push_back(input.mean_rate());
    return rates;
}

}  // namespace unslotted
}  // namespace crosspoint::analytical
