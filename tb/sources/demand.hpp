#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string_view>
#include <vector>

#include "tb/scenario/key.hpp"
#include "traffic/pattern.hpp"

/// How much traffic goes from where to where: the keys, and their meaning for sources and oracles.
namespace crosspoint::tb {

/// `load` and `input-loads`, up to `most`.
std::vector<key> load_keys(double most = 1);
/// `pattern` and the keys of each pattern.
std::vector<key> pattern_keys();
/// All of `parts`, in order.
std::vector<key> joined(std::initializer_list<std::vector<key>> parts);

/// The values of a `reals` key, one for each input; a single value stands for all.
std::vector<double> per_input(const scenario& subject, std::string_view key);

struct demand {
    /// Refuses a bad matrix file, or a list of loads of the wrong length.
    explicit demand(const scenario& subject);

    /// Cells a slot. 1 for traffic that has no `load`, such as `saturated`.
    std::vector<double> input_loads;
    traffic::pattern destinations;
    std::vector<double> output_loads;

    [[nodiscard]] double mean_load() const;
    /// Equal loads, spread evenly.
    [[nodiscard]] bool is_uniform() const;
};

/// Whether arrivals are independent from slot to slot: `bernoulli`, or packets of one cell.
bool is_bernoulli(const scenario& subject);

}  // namespace crosspoint::tb
