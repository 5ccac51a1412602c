#pragma once

#include <crosspoint/tb/result.hpp>

#include <map>
#include <string>
#include <vector>

#include "tb/scenario/key.hpp"

/// The tables of a load-balanced result, as the monitor and the oracle both lay them out.
namespace crosspoint::tb {

/// `positions` and `parities` are always there. Each further step adds a table.
enum class finest_table { positions, pairs, paths };

key breakdown_key();
/// Refuses a table that would be too large.
finest_table finest_table_of(const scenario& subject);

using row_labels = std::vector<std::pair<std::string, std::int64_t>>;
/// Row i·N + j.
row_labels pair_labels(unsigned row, unsigned ports);
/// Row (i·N + k)·N + j.
row_labels path_labels(unsigned row, unsigned ports);

struct pair_outcome {
    unsigned input;
    unsigned output;
    double loss;
    double delay;
};

/// Adds the pair with the most loss, or failing that delay, and Jain's index of both over `pairs`.
/// Returns the same in a sentence.
std::string summarise_pairs(const std::vector<pair_outcome>& pairs,
                            std::map<std::string, double>& figures);

}  // namespace crosspoint::tb
