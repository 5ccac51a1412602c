#include "rtl_models/schedulers/separable.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "rtl_models/arguments.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/schedulers/copyable.hpp"
#include "rtl_models/schedulers/port_arbiters.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::rtl {
namespace {

/// The wires of the grant and accept stages.
class rounds {
public:
    explicit rounds(const scheduler_parameters& parameters)
        : iterations_(
              std::min({parameters.iterations, parameters.size.inputs, parameters.size.outputs})),
          grants_(parameters.size.inputs, parameters.size.outputs),
          tuned_(grants_.words_per_row()) {
        if (iterations_ == 0) throw std::invalid_argument("iterations must be at least 1");
    }

    [[nodiscard]] unsigned iterations() const { return iterations_; }

    /// `grant` and `accept` take (port, bidders, iteration), and name a bidder.
    template <class Grant, class Accept>
    void match(const request_matrix& requests, matching& chosen, Grant grant, Accept accept) {
        connection* next = chosen.open(grants_.rows());
        tuned_([&]<class Tuning>(Tuning) {
            using mask = typename Tuning::mask;
            std::uint64_t* const grants = grants_.words();
            mask inputs = mask::first(grants_.rows());
            mask outputs = mask::first(grants_.columns());
            for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
                outputs = Tuning::rows_meeting(requests.by_output, outputs, inputs);
                if (!outputs.any()) break;
                mask granted;
                outputs.for_each([&](unsigned output) {
                    const mask bidders = mask::of_row(requests.by_output.words(), output) & inputs;
                    const unsigned input = grant(output, bidders, iteration);
                    grants[input * Tuning::words + mask::word_of(output)] |= mask::bit(output);
                    granted.add(input);
                });
                granted.for_each([&](unsigned input) {
                    const unsigned output = accept(input, mask::of_row(grants, input), iteration);
                    *next++ = connection(input, output, iteration);
                    outputs.remove(output);
                    mask{}.to_row(grants, input);
                });
                inputs.remove(granted);
            }
        });
        chosen.close(next);
    }

    /// Calls `visit(output, bidders)` for each output that is requested.
    template <class Visit>
    void for_each_wanted(const request_matrix& requests, Visit visit) const {
        tuned_([&]<class Tuning>(Tuning) {
            using mask = typename Tuning::mask;
            const bit_matrix& wanted = requests.by_output;
            Tuning::rows_meeting(wanted, mask::first(wanted.rows()), mask::first(wanted.columns()))
                .for_each([&](unsigned row) { visit(row, mask::of_row(wanted.words(), row)); });
        });
    }

private:
    unsigned iterations_;
    bit_matrix grants_;  ///< By input; all zero between calls.
    tuner tuned_;
};

enum class grants_count { if_accepted, always };

template <class Granter, class Accepter, grants_count Rule>
class by_priority final : public copyable_scheduler<by_priority<Granter, Accepter, Rule>> {
public:
    by_priority(const scheduler_parameters& parameters, const Granter& granter,
                const Accepter& accepter)
        : rounds_(parameters),
          granters_(parameters.size.outputs, granter),
          accepters_(parameters.size.inputs, accepter) {}

    void choose(const request_matrix& requests, matching& chosen) const override {
        const auto by = [](const auto& arbiters) {
            return [&](unsigned port, const auto& bidders, unsigned /*iteration*/) {
                return arbiters[port].choose(bidders);
            };
        };
        rounds_.match(requests, chosen, by(granters_), by(accepters_));
    }

    void commit(const request_matrix& requests, const matching& chosen) override {
        if constexpr (Rule == grants_count::always) {
            rounds_.for_each_wanted(requests, [&](unsigned output, const auto& bidders) {
                granters_[output].commit(granters_[output].choose(bidders));
            });
        }
        for (const connection made : chosen) {
            if (made.iteration > 0) break;
            accepters_[made.input].commit(made.output);
            if (Rule == grants_count::if_accepted) granters_[made.output].commit(made.input);
        }
    }

private:
    mutable rounds rounds_;
    std::vector<Granter> granters_;
    std::vector<Accepter> accepters_;
};

template <grants_count Rule = grants_count::if_accepted, class Granter, class Accepter>
std::unique_ptr<scheduler> make_by_priority(const scheduler_parameters& parameters,
                                            const Granter& granter, const Accepter& accepter) {
    return std::make_unique<by_priority<Granter, Accepter, Rule>>(parameters, granter, accepter);
}

class by_weight final : public copyable_scheduler<by_weight> {
public:
    by_weight(const scheduler_parameters& parameters, std::uint32_t queue_state::*weight)
        : rounds_(parameters),
          granters_(parameters.seed, "grant", parameters.size.outputs),
          accepters_(parameters.seed, "accept", parameters.size.inputs),
          weight_(weight) {}

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        require_queues(requests);
        const std::size_t outputs = requests.by_input.columns();
        // A port's queues lie `apart` from those of the next port, and `stride` from each other.
        const auto by = [&](const traffic::port_streams& streams, std::size_t apart,
                            std::size_t stride) {
            return [&, apart, stride](unsigned port, const auto& bidders, unsigned iteration) {
                const queue_state* const own = &requests.queues[port * apart];
                return heaviest(
                    bidders, [&](unsigned other) { return own[other * stride].*weight_; },
                    streams[port].peek(drawn_ + iteration));
            };
        };
        rounds_.match(requests, chosen, by(granters_, 1, outputs), by(accepters_, outputs, 1));
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        drawn_ += rounds_.iterations();
    }

    void branch(std::uint64_t salt) override {
        granters_.branch(salt);
        accepters_.branch(salt);
    }

private:
    mutable rounds rounds_;
    traffic::port_streams granters_, accepters_;
    std::uint32_t queue_state::*weight_;
    std::uint64_t drawn_ = 0;
};

}  // namespace

std::unique_ptr<scheduler> make_rrm(const scheduler_parameters& parameters) {
    return make_by_priority<grants_count::always>(parameters, round_robin_arbiter{},
                                                  round_robin_arbiter{});
}

std::unique_ptr<scheduler> make_fixed_priority(const scheduler_parameters& parameters) {
    return make_by_priority(parameters, fixed_priority_arbiter{}, fixed_priority_arbiter{});
}

std::unique_ptr<scheduler> make_matrix(const scheduler_parameters& parameters) {
    return make_by_priority(parameters, matrix_arbiter{parameters.size.inputs},
                            matrix_arbiter{parameters.size.outputs});
}

std::unique_ptr<scheduler> make_weighted_round_robin(const scheduler_parameters& parameters) {
    std::vector<unsigned> weights = parameters.weights;
    if (weights.empty()) weights.assign(parameters.size.inputs, 1);
    if (weights.size() != parameters.size.inputs ||
        std::count(weights.begin(), weights.end(), 0U) != 0) {
        throw std::invalid_argument(fmt::format(
            "weights needs a value of at least 1 for each of {} inputs", parameters.size.inputs));
    }
    return make_by_priority(parameters, weighted_round_robin_arbiter{std::move(weights)},
                            round_robin_arbiter{});
}

std::unique_ptr<scheduler> make_ilqf(const scheduler_parameters& parameters) {
    return std::make_unique<by_weight>(parameters, &queue_state::length);
}

std::unique_ptr<scheduler> make_iocf(const scheduler_parameters& parameters) {
    return std::make_unique<by_weight>(parameters, &queue_state::age);
}

}  // namespace crosspoint::rtl
