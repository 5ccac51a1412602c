#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "explore/store/sweep_folder.hpp"

/// results.csv and results.json. They depend on the stored points alone, not on when, where or in
/// what order those ran. One point is in memory at a time.
namespace crosspoint::explore {

inline constexpr const char* csv_table_file = "results.csv";
inline constexpr const char* json_table_file = "results.json";

/// What the tables hold, in short.
struct sweep_summary {
    /// The cells of one point by column, without the empty ones, and not yet escaped.
    using row = std::map<std::string, std::string, std::less<>>;
    static constexpr std::size_t most_rows = 200;
    static constexpr std::size_t most_errors = 10;

    std::vector<std::string> swept_keys{};
    std::size_t stored = 0;
    /// Points by verdict. That is "error" for one that could not run, and "solved" for oracles
    /// alone.
    std::map<std::string, std::size_t> verdicts{};
    std::vector<row> first_rows{};
    std::vector<row> first_errors{};
    /// For each metric, the points at which it is confirmed.
    std::map<std::string, std::size_t> confirmed{};
};

/// Writes both files, again if another shard stored a point meanwhile.
sweep_summary write_tables(const sweep_folder& folder);

/// Writes them only if points were added since, as by copying a shard's folder into this one.
void refresh_tables(const sweep_folder& folder);

}  // namespace crosspoint::explore
