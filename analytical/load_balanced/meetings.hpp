#pragma once

#include <crosspoint/analytical/load_balanced.hpp>
#include <optional>
#include <vector>

#include "analytical/load_balanced/central_queue.hpp"

namespace crosspoint::analytical {

/// The slot of the period in which each port meets each central stage.
class meetings {
public:
    /// Throws std::invalid_argument if a slot's connections are no permutation, and solver_error
    /// unless each port meets each central stage exactly once.
    explicit meetings(const load_balanced_switch& fabric);

    [[nodiscard]] std::size_t position(std::size_t input, std::size_t stage,
                                       std::size_t output) const {
        const int ahead = writes_[input][stage] - reads_[output][stage];
        return ahead < 0 ? ahead + writes_.size() : ahead;
    }

    /// Pairs with the same offset, which is below the number of ports, meet the same positions at
    /// the same stages. Empty unless, in each crossbar, all ports follow one cycle of stages.
    [[nodiscard]] std::optional<std::size_t> offset(std::size_t input, std::size_t output) const {
        return is_cyclic_ ? std::optional(position(input, 0, output)) : std::nullopt;
    }

    /// The order in which the senders write to the output's VOQ in each of the first `stages`.
    [[nodiscard]] write_orders orders(const output_traffic& traffic, std::size_t stages) const;

private:
    std::vector<std::vector<int>> writes_;  ///< [input][stage]
    std::vector<std::vector<int>> reads_;   ///< [output][stage]
    bool is_cyclic_;
};

}  // namespace crosspoint::analytical
