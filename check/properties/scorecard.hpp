#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "check/vocabulary.hpp"

namespace crosspoint::check {

struct violation {
    std::uint64_t steps = 0;  ///< Since power-up, the failing one included.
    std::uint64_t cycle = 0;
    std::vector<std::size_t> requesters;
    std::string message;
};

using premise_counts = std::array<std::uint64_t, property_names.size()>;

/// Where the monitors of a bench report. Each property fails once, and is then left alone.
struct scorecard {
    property_set watched;
    std::array<std::optional<violation>, property_names.size()> failures{};
    premise_counts premises{};  ///< How often each property could have failed.
    std::uint64_t steps = 0, cycle = 0;

    [[nodiscard]] bool watches(property which) const { return watched[index_of(which)]; }
    /// Counts the premise if it holds, and says whether there is then anything to judge.
    bool tests(property which, bool premise) {
        if (!premise || !watches(which)) return false;
        ++premises[index_of(which)];
        return true;
    }
    void fail(property which, std::vector<std::size_t> requesters, std::string message) {
        if (!watches(which)) return;
        watched.reset(index_of(which));
        failures[index_of(which)] = {steps, cycle, std::move(requesters), std::move(message)};
    }
};

}  // namespace crosspoint::check
