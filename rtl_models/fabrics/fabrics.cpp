#include "rtl_models/fabrics/fabrics.hpp"

#include <utility>

#include "rtl_models/fabrics/speedup.hpp"
#include "rtl_models/schedulers/by_output.hpp"

namespace crosspoint::rtl {
namespace {

class input_queued final : public slotted_fabric {
public:
    input_queued(input_queues buffers, std::unique_ptr<scheduler> matcher)
        : buffers_(std::move(buffers)), scheduler_(std::move(matcher)) {}

    // The crossbar and the output ports are wires, so the cells released are the departures.
    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) override {
        buffers_.admit(arrivals, drops);
        chosen_.clear();
        scheduler_->choose(buffers_.requests(), chosen_);
        scheduler_->commit(buffers_.requests(), chosen_);
        buffers_.release(chosen_, departures);
    }

    [[nodiscard]] inventory held() const override { return buffers_.storage().held(); }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        if (stage > 0) return {};
        return {&buffers_.storage(), buffers_.requests().by_input.rows(), buffers_.capacity()};
    }

    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override {
        auto matcher = scheduler_->clone();
        matcher->branch(salt);
        return std::make_unique<input_queued>(buffers_, std::move(matcher));
    }

private:
    input_queues buffers_;
    std::unique_ptr<scheduler> scheduler_;
    matching chosen_;
};

class output_queued final : public slotted_fabric {
public:
    explicit output_queued(output_groups buffers) : buffers_(std::move(buffers)) {}

    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) override {
        buffers_.admit(arrivals, drops);
        buffers_.release(departures);
    }

    [[nodiscard]] inventory held() const override { return buffers_.storage().held(); }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        return stage > 0 ? buffer_bank{} : buffer_bank{&buffers_.storage(), 1, buffers_.capacity()};
    }

    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override {
        auto copy = std::make_unique<output_queued>(buffers_);
        copy->buffers_.branch(salt);
        return copy;
    }

private:
    output_groups buffers_;
};

class sped_up final : public slotted_fabric {
public:
    sped_up(std::unique_ptr<slotted_fabric> core, cycle_counter cycles,
            std::unique_ptr<slotted_fabric> outputs)
        : core_(std::move(core)), cycles_(cycles), outputs_(std::move(outputs)) {}

    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) override {
        crossed_.clear();
        core_->step(arrivals, crossed_, drops);
        for (unsigned cycles = cycles_.next_slot(); cycles > 1; --cycles) {
            core_->step({}, crossed_, drops);
        }
        outputs_->step(crossed_, departures, drops);
    }

    [[nodiscard]] inventory held() const override { return core_->held() + outputs_->held(); }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        return stage == 0 ? core_->bank(0) : outputs_->bank(stage - 1);
    }

    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override {
        return std::make_unique<sped_up>(core_->branch(salt), cycles_, outputs_->branch(salt));
    }

private:
    std::unique_ptr<slotted_fabric> core_;
    cycle_counter cycles_;
    std::unique_ptr<slotted_fabric> outputs_;
    cell_list crossed_;
};

}  // namespace

std::unique_ptr<slotted_fabric> make_input_queued(input_queues buffers,
                                                  std::unique_ptr<scheduler> matcher) {
    if (matcher->reads_queues()) buffers.show_queues();
    if (dynamic_cast<const reads_by_output*>(matcher.get()) != nullptr)
        buffers.show_by_output_only();
    // The edge that writes the first arrivals also ends an idle cycle, which the scheduler sees.
    matching idle;
    matcher->choose(buffers.requests(), idle);
    matcher->commit(buffers.requests(), idle);
    return std::make_unique<input_queued>(std::move(buffers), std::move(matcher));
}

std::unique_ptr<slotted_fabric> make_output_queued(output_groups buffers) {
    return std::make_unique<output_queued>(std::move(buffers));
}

std::unique_ptr<slotted_fabric> make_sped_up(std::unique_ptr<slotted_fabric> core, double speedup,
                                             std::unique_ptr<slotted_fabric> outputs) {
    return std::make_unique<sped_up>(std::move(core), cycle_counter(speedup), std::move(outputs));
}

}  // namespace crosspoint::rtl
