#include "rtl_models/schedulers/pipeline.hpp"

#include <algorithm>
#include <vector>

#include "rtl_models/bits/rows.hpp"
#include "rtl_models/schedulers/by_output.hpp"
#include "rtl_models/schedulers/wrapper.hpp"

namespace crosspoint::rtl {
namespace {

template <class... Marks>
class delayed final : public scheduler_wrapper<delayed<Marks...>>, public Marks... {
public:
    delayed(std::unique_ptr<scheduler> prompt, unsigned latency)
        : scheduler_wrapper<delayed>(std::move(prompt)), stages_(latency) {}

    void choose(const request_matrix& /*requests*/, matching& chosen) const override {
        chosen.append(stages_[oldest_]);
    }

    void commit(const request_matrix& requests, const matching& /*chosen*/) override {
        matching& newest = stages_[oldest_];
        newest.clear();
        this->inner().choose(requests, newest);
        this->inner().commit(requests, newest);
        oldest_ = oldest_ + 1 == stages_.size() ? 0 : oldest_ + 1;
    }

private:
    std::vector<matching> stages_;
    std::size_t oldest_ = 0;
};

class guarded final : public scheduler_wrapper<guarded> {
public:
    guarded(std::unique_ptr<scheduler> late, switch_size size, unsigned latency, queueing kind)
        : scheduler_wrapper(std::move(late)),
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
        if (!is_shown_) hide_claimed_cells(requests);
        is_shown_ = false;
        inner().commit(shown_, chosen);
        std::vector<unsigned>& stage = stages_[oldest_];
        for (const unsigned answered : stage) --in_flight_[answered];
        stage = asking_;
        for (const unsigned queue : stage) ++in_flight_[queue];
        oldest_ = (oldest_ + 1) % stages_.size();
    }

private:
    void hide_claimed_cells(const request_matrix& requests) const {
        for (const unsigned queue : asking_) shown_.queues[queue] = {};
        asking_.clear();
        shown_.by_input.clear();
        shown_.by_output.clear();
        for_each_request(requests, [&](unsigned input, unsigned output, unsigned queue) {
            const auto [length, age] = requests.queues[queue];
            const std::uint32_t cells = std::min(most_cells_, length);
            if (cells <= in_flight_[queue]) return;
            shown_.set(input, output);
            shown_.queues[queue] = {cells - in_flight_[queue], age};
            asking_.push_back(queue);
        });
        is_shown_ = true;
    }

    std::uint32_t most_cells_;
    std::vector<std::uint32_t> in_flight_;
    std::vector<std::vector<unsigned>> stages_;  ///< The queues that requested in each cycle.
    std::size_t oldest_ = 0;
    // What the last `choose` worked out, which `commit` takes over.
    mutable bool is_shown_ = false;
    mutable request_matrix shown_;
    mutable std::vector<unsigned> asking_;  ///< The queues that request in `shown_`.
};

}  // namespace

std::unique_ptr<scheduler> delay_grants(std::unique_ptr<scheduler> prompt, unsigned latency) {
    if (latency == 0) return prompt;
    if (dynamic_cast<const reads_by_output*>(prompt.get()) != nullptr)
        return std::make_unique<delayed<reads_by_output>>(std::move(prompt), latency);
    return std::make_unique<delayed<>>(std::move(prompt), latency);
}

std::unique_ptr<scheduler> guard_pipeline(std::unique_ptr<scheduler> late, switch_size size,
                                          unsigned latency, queueing kind) {
    if (latency == 0) return late;
    return std::make_unique<guarded>(std::move(late), size, latency, kind);
}

}  // namespace crosspoint::rtl
