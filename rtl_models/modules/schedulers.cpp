#include <crosspoint/rtl_models/scheduler_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include "rtl_models/arguments.hpp"
#include "rtl_models/schedulers/iteration.hpp"
#include "rtl_models/schedulers/registry.hpp"

namespace crosspoint::rtl {
namespace {

// A wire is written whole before each update, so the update need not copy.
class matrix_wire final : public wire<bit_matrix> {
public:
    explicit matrix_wire(const char* name) : sc_buffer(name) {}

private:
    void update() override {
        policy_type::update();
        std::swap(m_cur_val, m_new_val);
        sc_signal_channel::do_update();
    }
};

}  // namespace

scheduler_module_factory built_in_scheduler(std::string_view name,
                                            const scheduler_parameters& parameters) {
    const scheduler_kind& kind = find_scheduler(name);
    checked_size(parameters.size);
    return [&kind, parameters](const char* module) -> std::unique_ptr<scheduler_module> {
        if (const auto* design = std::get_if<iterative_design>(&kind.build)) {
            return std::make_unique<iterative_scheduler>(module, *design, parameters);
        }
        return std::make_unique<wrapped_scheduler>(module, *make_scheduler(kind.name, parameters),
                                                   parameters.size);
    };
}

wrapped_scheduler::wrapped_scheduler(const sc_core::sc_module_name& name,
                                     const scheduler& behaviour, switch_size size)
    : scheduler_module(name),
      size_(checked_size(size)),
      initial_(behaviour.clone()),
      behaviour_(behaviour.clone()) {
    share_clock();
    SC_HAS_PROCESS(wrapped_scheduler);
    SC_METHOD(choose);
    sensitive << requests_i << committed_;
    dont_initialize();
}

void wrapped_scheduler::on_edge(bool reset) {
    if (reset) {
        behaviour_ = initial_->clone();
    } else if (has_chosen_) {
        behaviour_->commit(requests_i.read(), chosen_);
    }
    committed_.notify(sc_core::SC_ZERO_TIME);
}

void wrapped_scheduler::choose() {
    const request_matrix& requests = requests_i.read();
    const bit_matrix& shape = requests.by_input;
    if (shape.rows() == 0) return;  // Never driven yet.
    if (shape.rows() != size_.inputs || shape.columns() != size_.outputs) {
        throw std::invalid_argument(fmt::format("{} carries {} by {} requests, not {} by {}",
                                                requests_i.name(), shape.rows(), shape.columns(),
                                                size_.inputs, size_.outputs));
    }
    chosen_.clear();
    behaviour_->choose(requests, chosen_);
    has_chosen_ = true;
    matching_o.write(chosen_);
}

void wrapped_scheduler::add_waves(waveform& waves) const {
    waves.add("request", requests_i, size_);
    waves.add("grant", matching_o, size_);
}

class iterative_scheduler::iteration : public sc_core::sc_module {
public:
    iteration(const sc_core::sc_module_name& name, const stage_parameters& stage)
        : sc_module(name),
          request("request", stage),
          grant("grant", stage),
          accept("accept", stage) {
        request.request_o(requested_);
        grant.request_i(requested_);
        grant.grant_o(granted_);
        accept.grant_i(granted_);
    }

    request_stage request;
    grant_stage grant;
    accept_stage accept;

private:
    matrix_wire requested_{"requested"};
    matrix_wire granted_{"granted"};
};

iterative_scheduler::iterative_scheduler(const sc_core::sc_module_name& name,
                                         const iterative_design& design,
                                         const scheduler_parameters& parameters)
    : scheduler_module(name) {
    checked_size(parameters.size);
    const unsigned count = iteration_layout(design, parameters).iterations();
    for (unsigned index = 0; index < count; ++index) {
        iteration& stages = *iterations_.emplace_back(
            std::make_unique<iteration>(fmt::format("iteration_{}", index).c_str(),
                                        stage_parameters{design, parameters, index}));
        wire<matching>& before = index == 0 ? unmatched_ : *matched_.back();
        stages.request.bind_clock(clk_i, reset_i);
        stages.request.requests_i(requests_i);
        stages.request.matched_i(before);
        stages.grant.bind_clock(clk_i, reset_i);
        stages.grant.matching_i(matching_o);
        stages.accept.bind_clock(clk_i, reset_i);
        stages.accept.matched_i(before);
        stages.accept.matching_i(matching_o);
        if (index + 1 == count) {
            stages.accept.matched_o(matching_o);
        } else {
            stages.accept.matched_o(*matched_.emplace_back(
                std::make_unique<wire<matching>>(fmt::format("matched_{}", index).c_str())));
        }
    }
}

iterative_scheduler::~iterative_scheduler() = default;

void iterative_scheduler::add_waves(waveform& waves) const {
    for (const auto& stages : iterations_) {
        stages->request.add_waves(waves);
        stages->grant.add_waves(waves);
        stages->accept.add_waves(waves);
    }
}

}  // namespace crosspoint::rtl
