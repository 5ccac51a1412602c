#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <cstdint>
#include <string_view>
#include <vector>

#include "tb/scenario/key.hpp"
#include "traffic/pattern.hpp"

/// How much traffic goes from where to where: the keys, and their meaning for sources and oracles.
namespace crosspoint::tb {

inline constexpr double highest_poisson_load = 1000;

/// `rates`, `load` and `input-loads`, up to `most`.
std::vector<key> load_keys(double most = 1);
/// `pattern` and the keys of each pattern.
std::vector<key> pattern_keys();
/// The keys of slotted packets, with `load_keys` among them.
std::vector<key> packet_keys();
/// All of `parts`, in order.
std::vector<key> joined(std::initializer_list<std::vector<key>> parts);

/// The values of a `reals` key, one for each input; a single value stands for all.
std::vector<double> per_input(const scenario& subject, std::string_view key);

struct demand {
    traffic::pattern routing;  ///< Shares of packets.
    /// Mean cells in a packet: one value, or one by input, then output. 1 for single cells.
    std::vector<double> packet_lengths;
    /// Cells a slot. 1 for traffic that has no `load`, such as `saturated`.
    std::vector<double> input_loads{};
    traffic::pattern destinations;  ///< Shares of cells.
    std::vector<double> output_loads{};
    /// Unless they are geometric: the lengths that packets have, in cells, with their weights. For
    /// fixed lengths there are no weights, and the lengths are as in `packet_lengths`.
    std::vector<std::uint32_t> listed_lengths{};
    std::vector<double> length_weights{};

    /// True for single cells too. An oracle for packets must ask this.
    [[nodiscard]] bool lengths_are_geometric() const { return listed_lengths.empty(); }
    /// The mean length of the packet that a cell belongs to, at the pair where that is longest.
    [[nodiscard]] double longest_burst() const;

    [[nodiscard]] double packet_length(unsigned input, unsigned output) const {
        return packet_lengths[packet_lengths.size() == 1 ? 0 : input * routing.outputs() + output];
    }
    /// Over all of an input's packets.
    [[nodiscard]] double packet_length(unsigned input) const;
    /// The probability that a free line starts a packet.
    [[nodiscard]] double start_probability(unsigned input) const;

    [[nodiscard]] double mean_load() const;
    /// Equal loads, spread evenly.
    [[nodiscard]] bool is_uniform() const;
};

/// Worked out once for a scenario and its copies, and valid while one of them lives. Refuses a bad
/// matrix file, or a list of loads of the wrong length.
const demand& demand_of(const scenario& subject);

inline void validate_demand(const scenario& subject) {
    demand_of(subject);
}

/// Whether arrivals are independent from slot to slot: `bernoulli`, or packets of one cell.
bool is_bernoulli(const scenario& subject);

}  // namespace crosspoint::tb
