#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "tb/slotted/slot_observer.hpp"
#include "tb/slotted/violation_text.hpp"

namespace crosspoint::tb {

/// An observer with invariants and no sums. Each keeps its first violation.
class port_check : public slot_observer {
public:
    template <class... Names>
    explicit port_check(const Names&... names) : checked_{invariant{names}...} {}

    void declare(measurement_plan& /*plan*/) final {}
    void collect(batch& /*into*/) final {}
    [[nodiscard]] bool broken() const final {
        return std::any_of(checked_.begin(), checked_.end(),
                           [](const invariant& each) { return !each.violation.empty(); });
    }
    void finish(result& measured) final {
        std::vector<invariant>& all = measured.run->invariants;
        all.insert(all.end(), checked_.begin(), checked_.end());
    }

protected:
    /// `which` counts the names that it was made with.
    void violate(std::size_t which, std::string violation) {
        if (checked_[which].violation.empty()) checked_[which].violation = std::move(violation);
    }
    void violate(std::uint64_t slot, traffic::cell concerned, std::string_view problem,
                 std::size_t which = 0) {
        if (checked_[which].violation.empty())
            violate(which, violation_text(slot, concerned, problem));
    }

private:
    std::vector<invariant> checked_;
};

}  // namespace crosspoint::tb
