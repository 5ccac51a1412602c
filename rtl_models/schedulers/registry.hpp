#pragma once

#include <crosspoint/rtl_models/iterative.hpp>
#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>
#include <string_view>
#include <variant>
#include <vector>

namespace crosspoint::rtl {

using scheduler_factory = std::unique_ptr<scheduler> (*)(const scheduler_parameters&);

/// What is proved of a scheduler when every queue is full and as long as every other.
enum class saturation {
    unknown,
    own_model,  ///< A solver is written for it.
    full_matching,
    one_an_iteration,  ///< All outputs grant the same input.
    as_pim,
    first_as_input_first_pim,  ///< In its first iteration.
};

struct scheduler_kind {
    std::string_view name;
    std::string_view summary;
    bool iterates = false;  ///< Whether `iterations` means anything to it.
    /// An iterative design becomes a chain of stage modules; any other scheduler is one module.
    std::variant<iterative_design, scheduler_factory> build;
    /// Claims that `run` turns into oracles, and holds the scheduler to.
    saturation saturates = saturation::unknown;
    bool carries_any_load = false;  ///< Of independent arrivals that overload no port.
};

const std::vector<scheduler_kind>& scheduler_kinds();

/// The scheduler whose outputs have that arbiter. Most go by the same name.
std::string_view scheduler_of_arbiter(std::string_view arbiter);

/// Throws std::invalid_argument if there is none.
const scheduler_kind& find_scheduler(std::string_view name);

}  // namespace crosspoint::rtl
