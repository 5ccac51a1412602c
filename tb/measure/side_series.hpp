#pragma once

#include <optional>
#include <vector>

#include "tb/measure/batch_series.hpp"

namespace crosspoint::tb {

/// Batches that a monitor keeps beside those of the run, one for one.
struct side_series {
    batch_series of_this_job;
    std::optional<batch_series> of_all_jobs;

    /// What estimates are taken from.
    [[nodiscard]] const batch_series& all() const {
        return of_all_jobs ? *of_all_jobs : of_this_job;
    }
};

/// A second base of each simulation or monitor that has such series, or holds one that does.
class side_series_keeper {
public:
    /// Appends them, in an order that depends on the scenario alone.
    virtual void list_series(std::vector<side_series*>& found) = 0;

protected:
    ~side_series_keeper() = default;
};

template <class Part>
void list_series_of(Part& part, std::vector<side_series*>& found) {
    if (auto* const keeper = dynamic_cast<side_series_keeper*>(&part)) keeper->list_series(found);
}

}  // namespace crosspoint::tb
