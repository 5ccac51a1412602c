#include "rtl_models/schedulers/qps.hpp"

#include <stdexcept>

#include "rtl_models/arbiters/port_arbiters.hpp"
#include "rtl_models/schedulers/copyable.hpp"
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
          proposals_(size_.outputs) {
        if (iterations_ == 0) throw std::invalid_argument("iterations must be at least 1");
    }

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        backlog_.assign(size_.inputs, 0);
        output_taken_.assign(size_.outputs, 0);
        for (unsigned input = 0; input < size_.inputs; ++input) {
            for (unsigned output = 0; output < size_.outputs; ++output) {
                backlog_[input] += requests.length(input, output);
            }
        }
        for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
            for (unsigned input = 0; input < size_.inputs; ++input) {
                if (backlog_[input] > 0) propose(requests, input, iteration);
            }
            for (unsigned output = 0; output < size_.outputs; ++output) {
                if (!proposals_[output].empty()) accept(output, iteration, chosen);
            }
        }
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        drawn_ += iterations_;
    }

    void branch(std::uint64_t salt) override {
        proposers_.branch(salt);
        accepters_.branch(salt);
    }

private:
    void propose(const request_matrix& requests, unsigned input, unsigned iteration) const {
        std::uint32_t rank = traffic::random_stream::uniform_below(
            proposers_[input].peek(drawn_ + iteration), backlog_[input]);
        unsigned output = 0;
        for (; rank >= requests.length(input, output); ++output) {
            rank -= requests.length(input, output);
        }
        if (output_taken_[output] != 0) return;
        proposals_[output].push_back({input, requests.length(input, output)});
    }

    void accept(unsigned output, unsigned iteration, matching& chosen) const {
        const unsigned input =
            heaviest(proposals_[output], accepters_[output].peek(drawn_ + iteration));
        chosen.push_back({input, output, iteration});
        proposals_[output].clear();
        output_taken_[output] = 1;
        backlog_[input] = 0;
    }

    switch_size size_;
    unsigned iterations_;
    traffic::port_streams proposers_, accepters_;
    std::uint64_t drawn_ = 0;
    mutable std::vector<std::uint32_t> backlog_;  ///< Of the inputs that are still free.
    mutable std::vector<std::uint8_t> output_taken_;
    mutable std::vector<std::vector<bid>> proposals_;
};

}  // namespace

std::unique_ptr<scheduler> make_qps(const scheduler_parameters& parameters) {
    return std::make_unique<qps>(parameters);
}

}  // namespace crosspoint::rtl
