#include "rtl_models/schedulers/serena.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "rtl_models/arguments.hpp"
#include "rtl_models/bits/rows.hpp"
#include "rtl_models/schedulers/copyable.hpp"

namespace crosspoint::rtl {
namespace {

constexpr unsigned no_port = ~0U;

class serena final : public copyable_scheduler<serena> {
public:
    explicit serena(switch_size size)
        : size_(size),
          side_(std::max(size.inputs, size.outputs)),
          output_of_(side_),
          requested_(size.inputs, size.outputs),
          left_behind_(std::size_t{size.inputs} * size.outputs) {
        std::iota(output_of_.begin(), output_of_.end(), 0);
    }

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        merge(requests);
        for (unsigned input = 0; input < side_; ++input) {
            if (weight(requests, input, merged_[input]) > 0)
                chosen.push_back({input, merged_[input]});
        }
    }

    void commit(const request_matrix& requests, const matching& chosen) override {
        if (!has_merged_) merge(requests);
        has_merged_ = false;
        output_of_ = merged_;
        requested_ = requests.by_input;
        for (const unsigned queue : changed_) left_behind_[queue] = requests.queues[queue].length;
        for (const connection made : chosen)
            --left_behind_[made.input * size_.outputs + made.output];
        ++slot_;
    }

private:
    /// Ports beyond the switch only make the matching full.
    [[nodiscard]] std::int64_t weight(const request_matrix& requests, unsigned input,
                                      unsigned output) const {
        return input < size_.inputs && output < size_.outputs ? requests.length(input, output) : 0;
    }

    /// Its output, or `no_port`. Notes the input's queues that have changed.
    unsigned longest_that_grew(const request_matrix& requests, unsigned input) const {
        const unsigned first = input * size_.outputs;
        const queue_state* const queues = &requests.queues[first];
        const std::uint32_t* const left = &left_behind_[first];
        unsigned arrival = no_port;
        std::uint32_t longest = 0;
        for_each_in_row(requests.by_input, input, [&](unsigned output) {
            const std::uint32_t length = queues[output].length;
            const std::uint32_t before = requested_.test(input, output) ? left[output] : 0;
            if (length == before) return;
            changed_.push_back(first + output);
            if (length <= std::max(before, longest)) return;
            longest = length;
            arrival = output;
        });
        return arrival;
    }

    void match_arrivals(const request_matrix& requests) const {
        input_of_.assign(side_, no_port);
        changed_.clear();
        auto input = static_cast<unsigned>(slot_ % size_.inputs);
        for (unsigned turn = 0; turn < size_.inputs; ++turn, ++input) {
            if (input == size_.inputs) input = 0;
            const unsigned arrival = longest_that_grew(requests, input);
            if (arrival == no_port) continue;
            if (weight(requests, input, arrival) > weight(requests, input_of_[arrival], arrival)) {
                input_of_[arrival] = input;
            }
        }
    }

    void pair_the_rest() const {
        merged_.assign(side_, no_port);
        free_outputs_.clear();
        for (unsigned output = 0; output < side_; ++output) {
            if (input_of_[output] == no_port) {
                free_outputs_.push_back(output);
            } else {
                merged_[input_of_[output]] = output;
            }
        }
        if (free_outputs_.empty()) return;
        std::size_t turn = slot_ % free_outputs_.size();
        for (unsigned input = 0; input < side_; ++input) {
            if (merged_[input] != no_port) continue;
            merged_[input] = free_outputs_[turn];
            if (++turn == free_outputs_.size()) turn = 0;
            input_of_[merged_[input]] = input;
        }
    }

    void merge(const request_matrix& requests) const {
        require_queues(requests);
        has_merged_ = true;
        match_arrivals(requests);
        pair_the_rest();
        seen_.assign(side_, 0);
        for (unsigned start = 0; start < side_; ++start) {
            if (seen_[start] != 0) continue;
            std::int64_t gain = 0;
            for_cycle(start, [&](unsigned input) {
                seen_[input] = 1;
                gain += weight(requests, input, merged_[input]) -
                        weight(requests, input, output_of_[input]);
            });
            if (gain > 0) continue;
            for_cycle(start, [&](unsigned input) { merged_[input] = output_of_[input]; });
        }
    }

    /// The inputs met by following old and new edges in turn.
    template <class Visit>
    void for_cycle(unsigned start, Visit visit) const {
        unsigned input = start;
        do {
            visit(input);
            input = input_of_[output_of_[input]];
        } while (input != start);
    }

    switch_size size_;
    unsigned side_;
    std::uint64_t slot_ = 0;
    std::vector<unsigned> output_of_;  ///< The last slot's matching.
    bit_matrix requested_;  ///< In the last slot; `left_behind_` holds for these queues only.
    std::vector<std::uint32_t> left_behind_;  ///< A queue longer than this has had an arrival.
    // What the last `choose` worked out, which `commit` takes over.
    mutable bool has_merged_ = false;
    mutable std::vector<unsigned> input_of_, merged_, free_outputs_, changed_;
    mutable std::vector<std::uint8_t> seen_;
};

}  // namespace

std::unique_ptr<scheduler> make_serena(const scheduler_parameters& parameters) {
    return std::make_unique<serena>(parameters.size);
}

}  // namespace crosspoint::rtl
