#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "explore/store/sweep_folder.hpp"

/// results.csv and results.json. They depend on the stored points alone, not on when, where or in
/// what order those ran.
namespace crosspoint::explore {

struct sweep_tables {
    /// The cells of one point by column, without the empty ones, and not yet escaped.
    using row = std::map<std::string, std::string, std::less<>>;

    std::vector<std::string> swept_keys{};
    std::vector<row> rows{};  ///< One for each stored point. A failure has the verdict "error".
    std::string csv{};
    std::string json{};
};

/// Writes both files, again if another shard stored a point meanwhile.
sweep_tables write_tables(const sweep_folder& folder);

/// Writes them only if points were added since, as by copying a shard's folder into this one.
void refresh_tables(const sweep_folder& folder);

}  // namespace crosspoint::explore
