#include "rtl_models/schedulers/qps.hpp"

#include <stdexcept>

#include "rtl_models/arguments.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/schedulers/copyable.hpp"
#include "rtl_models/schedulers/port_arbiters.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::rtl {
namespace {

class qps final : public copyable_scheduler<qps> {
public:
    explicit qps(const scheduler_parameters& parameters)
        : size_(parameters.size),
          iterations_(parameters.iterations),
          proposers_(parameters.seed, "propose", size_.inputs),
          accepters_(parameters.seed, "accept", size_.outputs),
          proposals_(size_.outputs, size_.inputs),
          backlog_(size_.inputs),
          tuned_(proposals_.words_per_row()) {
        if (iterations_ == 0) throw std::invalid_argument("iterations must be at least 1");
    }

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        require_queues(requests);
        connection* const first = chosen.open(size_.inputs);
        tuned_([&]<class Tuning>(Tuning) { chosen.close(match<Tuning>(requests, first)); });
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        drawn_ += iterations_;
    }

    void branch(std::uint64_t salt) override {
        proposers_.branch(salt);
        accepters_.branch(salt);
    }

private:
    template <class Tuning>
    connection* match(const request_matrix& requests, connection* next) const {
        using mask = typename Tuning::mask;
        std::uint64_t* const proposals = proposals_.words();
        mask inputs = mask::first(size_.inputs);
        mask outputs = mask::first(size_.outputs);
        for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
            // An input that wants no free output would propose in vain.
            inputs = Tuning::rows_meeting(requests.by_input, inputs, outputs);
            if (!inputs.any()) break;
            mask proposed;
            inputs.for_each([&](unsigned input) {
                const unsigned output = propose<mask>(requests, input, iteration);
                const bool is_free = outputs.has(output);
                proposals_.set(output, input, is_free);
                proposed.add(output, is_free);
            });
            proposed.for_each([&](unsigned output) {
                const unsigned input = heaviest(
                    mask::of_row(proposals, output),
                    [&](unsigned bidder) { return requests.length(bidder, output); },
                    accepters_[output].peek(drawn_ + iteration));
                *next++ = connection(input, output, iteration);
                inputs.remove(input);
                mask{}.to_row(proposals, output);
            });
            outputs.remove(proposed);
        }
        return next;
    }

    /// The output of a cell drawn uniformly from all that the input holds.
    template <class Mask>
    unsigned propose(const request_matrix& requests, unsigned input, unsigned iteration) const {
        const Mask wanted = Mask::of_row(requests.by_input.words(), input);
        const queue_state* const queues = &requests.queues[input * size_.outputs];
        if (iteration == 0) {
            std::uint32_t cells = 0;
            wanted.for_each([&](unsigned output) { cells += queues[output].length; });
            backlog_[input] = cells;
        }
        std::uint32_t rank = traffic::random_stream::uniform_below(
            proposers_[input].peek(drawn_ + iteration), backlog_[input]);
        unsigned output = wanted.next_from(0);
        for (; rank >= queues[output].length; output = wanted.next_from(output + 1)) {
            rank -= queues[output].length;
        }
        return output;
    }

    switch_size size_;
    unsigned iterations_;
    traffic::port_streams proposers_, accepters_;
    std::uint64_t drawn_ = 0;
    mutable bit_matrix proposals_;  ///< By output; all zero between calls.
    mutable std::vector<std::uint32_t> backlog_;
    tuner tuned_;
};

}  // namespace

std::unique_ptr<scheduler> make_qps(const scheduler_parameters& parameters) {
    return std::make_unique<qps>(parameters);
}

}  // namespace crosspoint::rtl
