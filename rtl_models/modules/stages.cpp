#include <crosspoint/rtl_models/scheduler_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <stdexcept>
#include <variant>

#include "rtl_models/schedulers/iteration.hpp"
#include "rtl_models/schedulers/iteration_lanes.hpp"

namespace crosspoint::rtl {
namespace {

struct stage_place {
    explicit stage_place(const stage_parameters& stage)
        : layout(stage.design, stage.scheduler),
          granting(stage.design.granting),
          size(stage.scheduler.size),
          iteration(stage.iteration),
          tuned(bit_matrix(size.inputs, size.outputs).words_per_row()) {}

    [[nodiscard]] std::string name(const char* stage) const {
        return fmt::format("iteration_{}.{}", iteration, stage);
    }

    iteration_layout layout;
    side granting;
    switch_size size;
    unsigned iteration;
    tuner tuned;
    bool in_lanes = fits_lanes(size.inputs, size.outputs);
};

// Every iteration keeps its own copy of the priorities. All follow the final matching, so they stay
// equal, and no state is shared between modules.
class arbiter_bank {
public:
    arbiter_bank(arbiter_kind kind, const bank_parameters& bank, side own)
        : initial_(kind == arbiter_kind::random ? any_bank(random_arbiters(bank))
                                                : any_bank(round_robin_arbiters(bank))),
          current_(initial_),
          own_(own) {}

    void on_edge(bool reset, const matching& chosen) {
        if (reset) {
            current_ = initial_;
            return;
        }
        const auto commit = [&]<class Arbiters>(Arbiters& arbiters) {
            for_each_favoured<Arbiters>(chosen,
                                        [&](connection made) { favour(arbiters, own_, made); });
            arbiters.commit();
        };
        std::visit(commit, current_);
    }

    template <class Work>
    void use(const Work& work) const {
        std::visit(work, current_);
    }

private:
    using any_bank = std::variant<random_arbiters, round_robin_arbiters>;
    any_bank initial_;
    any_bank current_;
    side own_;
};

template <class Tuning, class Mask = typename Tuning::mask>
Mask rows_in_use(const bit_matrix& matrix) {
    return Tuning::rows_meeting(matrix, Mask::first(matrix.rows()), Mask::first(matrix.columns()));
}

void require_shape(const sc_core::sc_object& port, const bit_matrix& value, unsigned rows,
                   unsigned columns) {
    if (value.rows() == rows && value.columns() == columns) [[likely]]
        return;
    throw std::invalid_argument(fmt::format("{} carries {} by {} bits, not {} by {}", port.name(),
                                            value.rows(), value.columns(), rows, columns));
}

}  // namespace

struct request_stage::state {
    stage_place place;
    bit_matrix request{place.layout.granters(), place.layout.accepters()};
    sc_core::sc_event clocked{};
};

request_stage::request_stage(const sc_core::sc_module_name& name, const stage_parameters& stage)
    : clocked_module(name), state_(new state{stage_place(stage)}) {
    if (stage.iteration == 0) share_clock();
    SC_HAS_PROCESS(request_stage);
    SC_METHOD(evaluate);
    if (stage.iteration == 0) {
        sensitive << requests_i << matched_i << state_->clocked;
    } else {
        sensitive << matched_i;
    }
    dont_initialize();
}

request_stage::~request_stage() = default;

void request_stage::end_of_elaboration() {
    if (state_->place.iteration > 0) require_wire(matched_i);
}

// The arbiters have moved on, so the same requests may now get other grants.
void request_stage::on_edge(bool /*reset*/) {
    state_->clocked.notify(sc_core::SC_ZERO_TIME);
}

void request_stage::evaluate() {
    const iteration_layout& layout = state_->place.layout;
    const bit_matrix& wanted = layout.by_granter(requests_i.read());
    if (wanted.rows() == 0) return;  // Never driven yet.
    bit_matrix& request = state_->request;
    require_shape(requests_i, wanted, request.rows(), request.columns());
    const matching& matched = matched_i.read();
    state_->place.tuned([&]<class Tuning>(Tuning) {
        using mask = typename Tuning::mask;
        mask inputs;
        mask outputs;
        for (const connection made : matched) {
            inputs.add(made.input);
            outputs.add(made.output);
        }
        const mask& granters = layout.outputs_grant() ? outputs : inputs;
        mask accepters = mask::first(wanted.columns());
        accepters.remove(layout.outputs_grant() ? inputs : outputs);
        Tuning::copy_unless(wanted, granters, accepters, request);
    });
    request_o.write(request);
}

void request_stage::add_waves(waveform& waves) const {
    const stage_place& place = state_->place;
    waves.add(place.name("request"), request_o, place.size, place.granting);
}

struct grant_stage::state {
    stage_place place;
    arbiter_kind kind;
    arbiter_bank bank{kind, place.layout.grant_bank(), place.granting};
    bit_matrix grants{place.layout.accepters(), place.layout.granters()};
};

grant_stage::grant_stage(const sc_core::sc_module_name& name, const stage_parameters& stage)
    : clocked_module(name), state_(new state{stage_place(stage), stage.design.arbiters}) {
    share_clock();
    SC_HAS_PROCESS(grant_stage);
    SC_METHOD(evaluate);
    sensitive << request_i;
    dont_initialize();
}

grant_stage::~grant_stage() = default;

void grant_stage::end_of_elaboration() {
    require_wire(request_i);
}

void grant_stage::on_edge(bool reset) {
    state_->bank.on_edge(reset, matching_i.read());
}

void grant_stage::evaluate() {
    const bit_matrix& request = request_i.read();
    bit_matrix& grants = state_->grants;
    require_shape(request_i, request, grants.columns(), grants.rows());
    const stage_place& place = state_->place;
    state_->bank.use([&]<class Arbiters>(const Arbiters& arbiters) {
        if (place.in_lanes)
            return stages_in_lanes<Arbiters>::grant(arbiters, place.iteration, request, grants);
        grants.clear();
        place.tuned([&]<class Tuning>(Tuning) {
            grant<Tuning>(arbiters.in_iteration(place.iteration), request.words(),
                          rows_in_use<Tuning>(request), Tuning::mask::first(request.columns()),
                          grants.words());
        });
    });
    grant_o.write(grants);
}

void grant_stage::add_waves(waveform& waves) const {
    const stage_place& place = state_->place;
    waves.add(place.name("grant"), grant_o, place.size, opposite(place.granting));
}

struct accept_stage::state {
    stage_place place;
    arbiter_kind kind;
    arbiter_bank bank{kind, place.layout.accept_bank(), opposite(place.granting)};
    unsigned accepters = place.layout.accepters();
    unsigned granters = place.layout.granters();
    matching matched{};
};

accept_stage::accept_stage(const sc_core::sc_module_name& name, const stage_parameters& stage)
    : clocked_module(name), state_(new state{stage_place(stage), stage.design.arbiters}) {
    share_clock();
    SC_HAS_PROCESS(accept_stage);
    SC_METHOD(evaluate);
    sensitive << grant_i;
    dont_initialize();
}

accept_stage::~accept_stage() = default;

void accept_stage::end_of_elaboration() {
    require_wire(grant_i);
}

void accept_stage::on_edge(bool reset) {
    state_->bank.on_edge(reset, matching_i.read());
}

void accept_stage::evaluate() {
    const bit_matrix& grants = grant_i.read();
    require_shape(grant_i, grants, state_->accepters, state_->granters);
    const unsigned iteration = state_->place.iteration;
    const bool outputs_grant = state_->place.layout.outputs_grant();
    matching& matched = state_->matched;
    matched = matched_i.read();
    state_->bank.use([&]<class Arbiters>(const Arbiters& arbiters) {
        if (state_->place.in_lanes) {
            return stages_in_lanes<Arbiters>::accept(arbiters, iteration, outputs_grant, grants,
                                                     matched);
        }
        connection* next = matched.open(grants.rows());
        state_->place.tuned([&]<class Tuning>(Tuning) {
            accept<Tuning>(arbiters.in_iteration(iteration), grants.words(),
                           rows_in_use<Tuning>(grants), [&](unsigned granter, unsigned accepter) {
                               *next++ = outputs_grant ? connection(accepter, granter, iteration)
                                                       : connection(granter, accepter, iteration);
                           });
        });
        matched.close(next);
    });
    matched_o.write(matched);
}

void accept_stage::add_waves(waveform& waves) const {
    const stage_place& place = state_->place;
    waves.add(place.name("accept"), matched_o, place.size, place.iteration);
}

}  // namespace crosspoint::rtl
