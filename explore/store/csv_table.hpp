#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "explore/store/tables.hpp"

namespace crosspoint::explore {

/// The columns of results.csv. Points differ in their keys and metrics, so the header and the lines
/// are final only once `cells_of` has seen every point.
class csv_table {
public:
    /// Of a whole record. It adds the columns that are new.
    sweep_summary::row cells_of(const json& record);

    [[nodiscard]] std::string header() const;
    [[nodiscard]] std::string line(const sweep_summary::row& cells) const;

private:
    enum group {
        identity,
        keys,
        outcome,
        metrics,
        figures,
        counts,
        costs,
        grounds,
        closing,
        group_count
    };
    struct column_group {
        std::vector<std::string> names;
        std::unordered_map<std::string, bool> has_text;
    };

    void put(group into, const std::string& name, const json& value);
    void add_metric(const std::string& name, const json& metric);
    void add_basis(const json& result);
    void add_result(const json& result);

    std::array<column_group, group_count> groups_;
    sweep_summary::row row_;
};

}  // namespace crosspoint::explore
