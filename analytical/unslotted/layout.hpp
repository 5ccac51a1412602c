#pragma once

#include <crosspoint/analytical/unslotted.hpp>

#include <cstddef>
#include <vector>

namespace crosspoint::analytical::unslotted {

/// A switch that has been checked, with `routing` and `line_rates` filled in.
struct layout : unslotted_switch {
    /// Throws std::invalid_argument, naming the member at fault.
    explicit layout(const unslotted_switch& fabric);

    [[nodiscard]] double transfer_rate(std::size_t output) const {
        return speedup * line_rates[output];
    }
    /// The mean time for which a packet of `input` holds a plane of `output`, or of any output.
    [[nodiscard]] double demand(std::size_t input, std::size_t output) const {
        return routing[input][output] / transfer_rate(output);
    }
    [[nodiscard]] double demand(std::size_t input) const;

    [[nodiscard]] bool has_equal_rows() const;
    [[nodiscard]] bool has_bursts() const;
    /// False if no output has more senders than planes, so that the inputs are independent.
    [[nodiscard]] bool can_block() const;
    /// Sets of outputs with the same line rate and the same column of `routing`.
    [[nodiscard]] std::vector<std::vector<std::size_t>> alike_outputs() const;
};

/// Partitions 0 … count − 1 into sets whose members are `alike` their first.
template <class Alike>
std::vector<std::vector<std::size_t>> group_alike(std::size_t count, Alike alike) {
    std::vector<std::vector<std::size_t>> groups;
    for (std::size_t item = 0; item < count; ++item) {
        auto group = groups.begin();
        while (group != groups.end() && !alike(group->front(), item)) ++group;
        if (group == groups.end()) group = groups.emplace(group);
        group->push_back(item);
    }
    return groups;
}

/// Whether two results of symmetric computations differ by no more than their iteration leaves.
bool nearly_equal(double a, double b);

/// The metrics over all ports, from those of each and the rate that it is offered.
unslotted_metrics pool(const std::vector<unslotted_metrics>& ports,
                       const std::vector<double>& offered);

std::vector<double> mean_rates(const std::vector<packet_arrivals>& inputs);

}  // namespace crosspoint::analytical::unslotted
