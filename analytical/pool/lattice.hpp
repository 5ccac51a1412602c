#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "analytical/backlog/distributions.hpp"
#include "analytical/pool/pool.hpp"

namespace crosspoint::analytical {

/// A shared-buffer switch whose alike ports are counted and not named.
struct lumped_pool {
    struct input_group {
        std::size_t inputs = 0;
        series rates;  ///< To each one output, by its group.
    };

    shared_pool pool;
    double ready = 1;
    std::vector<std::size_t> output_groups{};  ///< Their sizes.
    std::vector<input_group> input_groups{};

    /// The greatest length of a queue.
    [[nodiscard]] std::size_t longest() const;
    /// At least the size of its lattice, found without building it.
    [[nodiscard]] double states() const;
    /// About the multiplications of one slot.
    [[nodiscard]] double slot_work() const;
};

/// The states of the queues during the arrivals of a slot, and the moves between them. State 0 is
/// an empty switch. Taking the inputs one at a time keeps a slot a product of sparse matrices.
class pool_lattice {
public:
    /// A mark for each output, group after group, and descending within a group. It is 0 if the
    /// output can still send in this slot, and otherwise 1 + the cells that wait for it.
    using state = std::u16string;
    /// Called before each input's turn with the distribution, which it may change, and with that
    /// input's mean rates.
    using before_arrival = std::function<void(series& mass, const series& rates)>;

    explicit pool_lattice(lumped_pool lumped);

    [[nodiscard]] std::size_t size() const { return states_.size(); }
    [[nodiscard]] const state& at(std::size_t number) const { return states_[number]; }
    /// Of a state whose marks may be in any order within their groups.
    [[nodiscard]] std::size_t number_of(state marks) const;
    [[nodiscard]] std::size_t first_of(std::size_t group) const { return firsts_[group]; }

    /// From the distribution after one slot's arrivals to that after the next one's.
    void step(const series& from, series& to, const before_arrival& look = {}) const;
    /// Cells lost in the next slot, by the group of their output.
    [[nodiscard]] series losses(const series& from) const;

private:
    struct move {
        std::uint32_t from = 0;
        std::uint32_t to = 0;
        double weight = 0;
    };
    struct loss {
        std::uint32_t from = 0;
        std::uint32_t group = 0;  ///< Of the cell that is lost.
        double weight = 0;
    };

    void sort_groups(state& marks) const;
    std::uint32_t add(state marks);
    void add_departures(std::uint32_t from, state marks, std::size_t place, double weight);
    void add_arrival(std::uint32_t from, std::size_t group, std::size_t place, double outputs);
    void add_push_out(std::uint32_t from, std::size_t group, const state& joined, double outputs);
    [[nodiscard]] std::size_t end_of_run(const state& marks, std::size_t place) const;
    void add_input(const series& from, const series& rates, double share, series& to) const;

    lumped_pool lumped_;
    std::vector<std::size_t> firsts_;
    std::vector<state> states_;
    std::unordered_map<state, std::uint32_t> numbers_;
    std::vector<move> departures_;
    // These two are by the group of the arrival's output.
    std::vector<std::vector<move>> arrivals_;
    std::vector<std::vector<loss>> losses_;
};

}  // namespace crosspoint::analytical
