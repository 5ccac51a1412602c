#include "cli/fit_poisson.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <optional>
#include <vector>

#include "cli/columns.hpp"

namespace crosspoint::cli {

std::string poisson_table(const traffic::gap_sample& gaps) {
    std::vector<text_row> rows{{"test", "statistic", "at 5%", "Poisson arrivals"}};
    for (const traffic::poisson_test& test : gaps.tests()) {
        const std::optional<double> level = test.rejects_at();
        rows.push_back({std::string(test.name), fmt::format("{:.3f}", test.statistic),
                        fmt::format("{:.3f}", test.critical[1]),
                        level ? fmt::format("rejected at {:g}%", 100 * *level) : "not rejected"});
    }
    if (rows.size() == 1) return {};
    return fmt::format("Whether the first {} gaps are exponential and independent:\n{}\n",
                       gaps.size(), in_columns(rows));
}

nlohmann::ordered_json poisson_json(const traffic::gap_sample& gaps) {
    nlohmann::ordered_json all;
    for (const traffic::poisson_test& test : gaps.tests()) {
        const std::optional<double> level = test.rejects_at();
        all["gaps"] = gaps.size();
        all[std::string(test.name)] = {
            {"statistic", test.statistic},
            {"rejected_at", level ? nlohmann::ordered_json(*level) : nlohmann::ordered_json()}};
    }
    return all;
}

}  // namespace crosspoint::cli
