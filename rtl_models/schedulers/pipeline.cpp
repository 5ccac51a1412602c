#include "rtl_models/schedulers/pipeline.hpp"

#include <algorithm>
#include <vector>

#include "rtl_models/schedulers/wrapper.hpp"

namespace crosspoint::rtl {
namespace {

class delayed final : public scheduler_wrapper<delayed> {
public:
    delayed(std::unique_ptr<scheduler> prompt, unsigned latency)
        : scheduler_wrapper(std::move(prompt)), stages_(latency) {}

    void choose(const request_matrix& /*requests*/, matching& chosen) const override {
        chosen.append(stages_[oldest_]);
    }

    void commit(const request_matrix& requests, const matching& /*chosen*/) override {
        matching& newest = stages_[oldest_];
        newest.clear();
        inner().choose(requests, newest);
        inner().commit(requests, newest);
        oldest_ = (oldest_ + 1) % stages_.size();
    }

private:
    std::vector<matching> stages_;
    std::size_t oldest_ = 0;
};

class guarded final : public scheduler_wrapper<guarded> {
public:
    guarded(std::unique_ptr<scheduler> late, switch_size size, unsigned latency, queueing kind)
        : scheduler_wrapper(std::move(late)),
          size_(size),
          most_cells_(kind == queueing::by_output ? ~0U : 1U),
          in_flight_(std::size_t{size.inputs} * size.outputs),
          stages_(latency),
          shown_(size) {
        shown_.queues.resize(in_flight_.size());
    }

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        hide_claimed_cells(requests);
        inner().choose(shown_, chosen);
    }

    void commit(const request_matrix& requests, const matching& chosen) override {
        hide_claimed_cells(requests);
        inner().commit(shown_, chosen);
        std::vector<unsigned>& stage = stages_[oldest_];
        for (const unsigned answered : stage) --in_flight_[answered];
        stage.clear();
        for (unsigned queue = 0; queue < in_flight_.size(); ++queue) {
            if (shown_.queues[queue].length == 0) continue;
            stage.push_back(queue);
            ++in_flight_[queue];
        }
        oldest_ = (oldest_ + 1) % stages_.size();
    }

private:
    void hide_claimed_cells(const request_matrix& requests) const {
        for (unsigned input = 0, queue = 0; input < size_.inputs; ++input) {
            for (unsigned output = 0; output < size_.outputs; ++output, ++queue) {
                const std::uint32_t length = std::min(most_cells_, requests.length(input, output));
                const bool has_more = length > in_flight_[queue];
                shown_.set(input, output, has_more);
                shown_.queues[queue] =
                    has_more ? queue_state{length - in_flight_[queue], requests.age(input, output)}
                             : queue_state{};
            }
        }
    }

    switch_size size_;
    std::uint32_t most_cells_;
    std::vector<std::uint32_t> in_flight_;
    std::vector<std::vector<unsigned>> stages_;  ///< The queues that requested in each cycle.
    std::size_t oldest_ = 0;
    mutable request_matrix shown_;
};

}  // namespace

std::unique_ptr<scheduler> delay_grants(std::unique_ptr<scheduler> prompt, unsigned latency) {
    if (latency == 0) return prompt;
    return std::make_unique<delayed>(std::move(prompt), latency);
}

std::unique_ptr<scheduler> guard_pipeline(std::unique_ptr<scheduler> late, switch_size size,
                                          unsigned latency, queueing kind) {
    if (latency == 0) return late;
    return std::make_unique<guarded>(std::move(late), size, latency, kind);
}

}  // namespace crosspoint::rtl
