#include "analytical/crossbar/crosspoint_chain.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <bit>
#include <cmath>
#include <cstdint>

#include "analytical/markov/matrix_free.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double most_crosspoint_states = 70'000;

// One input and output. Bit k of `away` is the credit of a cell that left k + 1 slots ago.
struct flow_state {
    unsigned queued = 0;
    unsigned buffered = 0;
    unsigned away = 0;
};

// A slot is a product of sparse steps, one for each thing that one port does.
class crosspoint_chain {
public:
    explicit crosspoint_chain(const crosspoint_switch& fabric)
        : fabric_(fabric),
          inputs_(fabric.rates.size()),
          outputs_(fabric.rates.front().size()),
          queue_levels_(fabric.buffer.value_or(0) + 1),
          buffer_levels_(fabric.crosspoint_buffer + 1),
          away_levels_(1U << (fabric.round_trip - 1)) {
        for (std::size_t flow = 0; flow < inputs_ * outputs_; ++flow) {
            strides_.push_back(states_);
            states_ *= queue_levels_ * buffer_levels_ * away_levels_;
        }
        for (std::size_t input = 0; fabric.buffer && input < inputs_; ++input)
            add_step([&](std::uint32_t state) { arrive(state, input); });
        for (std::size_t input = 0; input < inputs_; ++input)
            add_step([&](std::uint32_t state) { move(state, input); });
        for (std::size_t output = 0; output < outputs_; ++output)
            add_step([&](std::uint32_t state) { depart(state, output); });
    }

    [[nodiscard]] pim_chain_result solve() const {
        std::vector<double> start(states_);
        start[0] = 1;
        // The solver breaks down from a single state, and some laziness takes out any period.
        std::vector<double> moved(states_);
        for (int slot = 0; slot < 20; ++slot) {
            run_slot(start, moved);
            for (std::size_t state = 0; state < states_; ++state)
                start[state] = 0.25 * start[state] + 0.75 * moved[state];
        }
        const stationary_distribution ends = stationary_by_krylov(
            [&](const std::vector<double>& from, std::vector<double>& to) { run_slot(from, to); },
            start, 1e-12);
        return summary(ends);
    }

private:
    struct transition {
        std::uint32_t from;
        std::uint32_t to;
        double chance;
    };

    [[nodiscard]] flow_state flow_of(std::uint32_t state, std::size_t flow) const {
        const std::uint32_t digits = state / strides_[flow];
        return {digits % queue_levels_, digits / queue_levels_ % buffer_levels_,
                digits / queue_levels_ / buffer_levels_ % away_levels_};
    }
    [[nodiscard]] std::uint32_t part_of(flow_state own, std::size_t flow) const {
        return (own.queued + queue_levels_ * (own.buffered + buffer_levels_ * own.away)) *
               strides_[flow];
    }
    [[nodiscard]] double rate_of(std::size_t flow) const {
        return fabric_.rates[flow / outputs_][flow % outputs_];
    }

    template <class AddFrom>
    void add_step(AddFrom add_from) {
        steps_.emplace_back();
        for (std::uint32_t state = 0; state < states_; ++state) add_from(state);
    }
    // With `chance` in all, one of `options` at random, and otherwise `idle`.
    void add_choice(std::uint32_t state, std::uint32_t idle, double chance) {
        if (options_.empty()) chance = 0;
        for (const std::uint32_t next : options_)
            steps_.back().push_back({state, next, chance / static_cast<double>(options_.size())});
        if (chance < 1) steps_.back().push_back({state, idle, 1 - chance});
        options_.clear();
    }

    void arrive(std::uint32_t state, std::size_t input) {
        double none = 1;
        for (std::size_t flow = input * outputs_; flow < (input + 1) * outputs_; ++flow) {
            if (flow_of(state, flow).queued + 1 == queue_levels_) continue;
            steps_.back().push_back({state, state + part_of({1, 0, 0}, flow), rate_of(flow)});
            none -= rate_of(flow);
        }
        steps_.back().push_back({state, state, none});
    }

    void move(std::uint32_t state, std::size_t input) {
        for (std::size_t flow = input * outputs_; flow < (input + 1) * outputs_; ++flow) {
            const flow_state own = flow_of(state, flow);
            const bool has_cell = fabric_.buffer ? own.queued > 0 : rate_of(flow) > 0;
            if (!has_cell || own.buffered + std::popcount(own.away) >= fabric_.crosspoint_buffer)
                continue;
            options_.push_back(state + part_of({0, 1, 0}, flow) -
                               part_of({fabric_.buffer ? 1U : 0U, 0, 0}, flow));
        }
        add_choice(state, state, 1);
    }

    void depart(std::uint32_t state, std::size_t output) {
        std::uint32_t aged = state;
        for (std::size_t flow = output; flow < strides_.size(); flow += outputs_) {
            const unsigned away = flow_of(state, flow).away;
            aged += part_of({0, 0, 2 * away % away_levels_}, flow) - part_of({0, 0, away}, flow);
        }
        for (std::size_t flow = output; flow < strides_.size(); flow += outputs_) {
            if (flow_of(state, flow).buffered == 0) continue;
            options_.push_back(aged - part_of({0, 1, 0}, flow) +
                               part_of({0, 0, 1 % away_levels_}, flow));
        }
        add_choice(state, aged, fabric_.ready);
    }

    void run_steps(std::size_t count, std::vector<double>& chances) const {
        std::vector<double> next;
        for (std::size_t step = 0; step < count; ++step) {
            next.assign(states_, 0);
            for (const transition& each : steps_[step])
                next[each.to] += chances[each.from] * each.chance;
            chances.swap(next);
        }
    }
    void run_slot(const std::vector<double>& from, std::vector<double>& to) const {
        to = from;
        run_steps(steps_.size(), to);
    }

    [[nodiscard]] pim_chain_result summary(const stationary_distribution& ends) const {
        std::vector<double> before_outputs = ends.probability;
        run_steps(steps_.size() - outputs_, before_outputs);
        double carried = 0, lost = 0, cells = 0, squares = 0;
        for (std::uint32_t state = 0; state < states_; ++state) {
            std::uint64_t busy_outputs = 0;
            for (std::size_t flow = 0; flow < strides_.size(); ++flow) {
                const flow_state own = flow_of(state, flow);
                const double length = own.queued + own.buffered;
                cells += ends.probability[state] * length;
                squares += ends.probability[state] * length * length;
                if (own.queued + 1 == queue_levels_)
                    lost += ends.probability[state] * rate_of(flow);
                if (own.buffered > 0) busy_outputs |= std::uint64_t{1} << flow % outputs_;
            }
            carried += before_outputs[state] * fabric_.ready * std::popcount(busy_outputs);
        }
        const auto flows = static_cast<double>(strides_.size());
        return {.throughput = carried / static_cast<double>(inputs_),
                .delay = carried > 0 ? cells / carried : 0,
                .loss = lost > 0 ? lost / (lost + carried) : 0,
                .queue_mean = cells / flows,
                .queue_variance = squares / flows - std::pow(cells / flows, 2),
                .residual = ends.residual};
    }

    const crosspoint_switch& fabric_;
    std::size_t inputs_;
    std::size_t outputs_;
    std::uint32_t queue_levels_;
    std::uint32_t buffer_levels_;
    std::uint32_t away_levels_;
    std::uint32_t states_ = 1;
    std::vector<std::uint32_t> strides_;  // By flow.
    std::vector<std::vector<transition>> steps_;
    std::vector<std::uint32_t> options_;
};

}  // namespace

bool has_small_chain(const crosspoint_switch& fabric) {
    const double of_one_flow = (fabric.buffer.value_or(0) + 1.0) *
                               (fabric.crosspoint_buffer + 1.0) * std::exp2(fabric.round_trip - 1);
    const auto flows = static_cast<double>(fabric.rates.size() * fabric.rates.front().size());
    return std::pow(of_one_flow, flows) <= most_crosspoint_states;
}

pim_chain_result solve_crosspoint_chain(const crosspoint_switch& fabric) {
    if (!has_small_chain(fabric))
        throw too_large("the chain of this buffered crossbar has more than 70,000 states");
    return crosspoint_chain(fabric).solve();
}

}  // namespace crosspoint::analytical
