#include "rtl_models/schedulers/maximum.hpp"

#include <algorithm>
#include <numeric>

#include "rtl_models/arbiters/shuffle.hpp"
#include "rtl_models/arguments.hpp"
#include "rtl_models/bits/rows.hpp"
#include "rtl_models/schedulers/assignment.hpp"
#include "rtl_models/schedulers/copyable.hpp"

namespace crosspoint::rtl {
namespace {

enum class measure { size, length, age, port_occupancy };

class maximum final : public copyable_scheduler<maximum> {
public:
    maximum(const scheduler_parameters& parameters, measure by)
        : size_(parameters.size),
          side_(std::max(size_.inputs, size_.outputs)),
          by_(by),
          stream_(parameters.seed, "ties", 0),
          inputs_(side_),
          outputs_(side_),
          column_of_(side_) {
        std::iota(inputs_.begin(), inputs_.end(), 0);
        std::iota(outputs_.begin(), outputs_.end(), 0);
        reorder();
    }

    [[nodiscard]] bool reads_queues() const override { return by_ != measure::size; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        if (reads_queues()) require_queues(requests);
        if (by_ == measure::port_occupancy) count_cells(requests);
        solver_.start(side_);
        for (const unsigned input : inputs_) {
            // Ports beyond the switch only make the matrix square.
            if (input < size_.inputs) {
                for_each_in_row(requests.by_input, input, [&](unsigned output) {
                    solver_.add_weight(column_of_[output], weigh(requests, input, output));
                });
            }
            solver_.end_row();
        }
        for (unsigned column = 0; column < side_; ++column) {
            const unsigned input = inputs_[solver_.row_of(column)];
            const unsigned output = outputs_[column];
            if (input < size_.inputs && output < size_.outputs && requests.test(input, output)) {
                chosen.push_back({input, output});
            }
        }
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        reorder();
    }
    void branch(std::uint64_t salt) override { stream_.branch(salt); }

private:
    void reorder() {
        shuffle(inputs_, stream_);
        shuffle(outputs_, stream_);
        for (unsigned column = 0; column < side_; ++column) column_of_[outputs_[column]] = column;
    }

    void count_cells(const request_matrix& requests) const {
        at_input_.assign(size_.inputs, 0);
        for_output_.assign(size_.outputs, 0);
        for_each_request(requests, [&](unsigned input, unsigned output, unsigned index) {
            at_input_[input] += requests.queues[index].length;
            for_output_[output] += requests.queues[index].length;
        });
    }

    [[nodiscard]] std::int64_t weigh(const request_matrix& requests, unsigned input,
                                     unsigned output) const {
        if (by_ == measure::length) return requests.length(input, output);
        if (by_ == measure::age) return std::int64_t{requests.age(input, output)} + 1;
        return by_ == measure::size ? 1 : at_input_[input] + for_output_[output];
    }

    switch_size size_;
    unsigned side_;
    measure by_;
    traffic::random_stream stream_;
    std::vector<unsigned> inputs_, outputs_;  ///< In this slot's order.
    std::vector<unsigned> column_of_;         ///< The place of each output in that order.
    mutable std::vector<std::int64_t> at_input_, for_output_;
    mutable assignment_solver solver_;
};

}  // namespace

std::unique_ptr<scheduler> make_maximum_size(const scheduler_parameters& parameters) {
    return std::make_unique<maximum>(parameters, measure::size);
}

std::unique_ptr<scheduler> make_maximum_weight(const scheduler_parameters& parameters) {
    return std::make_unique<maximum>(parameters, measure::length);
}

std::unique_ptr<scheduler> make_maximum_weight_by_age(const scheduler_parameters& parameters) {
    return std::make_unique<maximum>(parameters, measure::age);
}

std::unique_ptr<scheduler> make_lpf(const scheduler_parameters& parameters) {
    return std::make_unique<maximum>(parameters, measure::port_occupancy);
}

}  // namespace crosspoint::rtl
