#include "rtl_models/schedulers/separable.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "rtl_models/arbiters/port_arbiters.hpp"
#include "rtl_models/schedulers/copyable.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::rtl {
namespace {

/// The wires of the grant and accept stages.
class rounds {
public:
    explicit rounds(const scheduler_parameters& parameters)
        : size_(parameters.size),
          iterations_(std::min({parameters.iterations, size_.inputs, size_.outputs})),
          grants_(size_.inputs) {
        if (iterations_ == 0) throw std::invalid_argument("iterations must be at least 1");
    }

    [[nodiscard]] unsigned iterations() const { return iterations_; }

    /// `weigh(input, output)` gives a bid's weight; `grant` and `accept` take (port, bids,
    /// iteration).
    template <class Weigh, class Grant, class Accept>
    void match(const request_matrix& requests, matching& chosen, Weigh weigh, Grant grant,
               Accept accept) {
        input_taken_.assign(size_.inputs, 0);
        output_taken_.assign(size_.outputs, 0);
        for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
            for (unsigned output = 0; output < size_.outputs; ++output) {
                if (output_taken_[output] != 0 || !gather(requests, output, weigh)) continue;
                const unsigned input = grant(output, bids{bids_}, iteration);
                grants_[input].push_back({output, weigh(input, output)});
            }
            const std::uint32_t before = chosen.size();
            for (unsigned input = 0; input < size_.inputs; ++input) {
                if (grants_[input].empty()) continue;
                const unsigned output = accept(input, bids{grants_[input]}, iteration);
                chosen.push_back({input, output, iteration});
                input_taken_[input] = output_taken_[output] = 1;
                grants_[input].clear();
            }
            if (chosen.size() == before) return;
        }
    }

private:
    template <class Weigh>
    bool gather(const request_matrix& requests, unsigned output, Weigh weigh) {
        bids_.clear();
        for (unsigned input = 0; input < size_.inputs; ++input) {
            if (input_taken_[input] == 0 && requests.by_output.test(output, input)) {
                bids_.push_back({input, weigh(input, output)});
            }
        }
        return !bids_.empty();
    }

    switch_size size_;
    unsigned iterations_;
    std::vector<std::uint8_t> input_taken_, output_taken_;
    std::vector<bid> bids_;
    std::vector<std::vector<bid>> grants_;
};

enum class grants_count { if_accepted, always };

template <class Granter, class Accepter>
class by_priority final : public copyable_scheduler<by_priority<Granter, Accepter>> {
public:
    by_priority(const scheduler_parameters& parameters, const Granter& granter,
                const Accepter& accepter, grants_count rule)
        : rounds_(parameters),
          granters_(parameters.size.outputs, granter),
          accepters_(parameters.size.inputs, accepter),
          rule_(rule) {}

    void choose(const request_matrix& requests, matching& chosen) const override {
        match(requests, chosen, [](unsigned /*input*/, unsigned /*output*/) {});
    }

    void commit(const request_matrix& requests, const matching& chosen) override {
        counted_.clear();
        if (rule_ == grants_count::always) {
            matching again;
            match(requests, again, [&](unsigned input, unsigned output) {
                counted_.push_back({input, output});
            });
        }
        for (const connection made : chosen) {
            if (made.iteration > 0) break;
            accepters_[made.input].commit(made.output);
            if (rule_ == grants_count::if_accepted) counted_.push_back(made);
        }
        for (const connection grant : counted_) granters_[grant.output].commit(grant.input);
    }

private:
    template <class OnFirstGrant>
    void match(const request_matrix& requests, matching& chosen,
               OnFirstGrant on_first_grant) const {
        rounds_.match(
            requests, chosen, [](unsigned, unsigned) { return std::uint64_t{0}; },
            [&](unsigned output, bids offers, unsigned iteration) {
                const unsigned input = granters_[output].choose(offers);
                if (iteration == 0) on_first_grant(input, output);
                return input;
            },
            [&](unsigned input, bids offers, unsigned) {
                return accepters_[input].choose(offers);
            });
    }

    mutable rounds rounds_;
    std::vector<Granter> granters_;
    std::vector<Accepter> accepters_;
    grants_count rule_;
    matching counted_;
};

template <class Granter, class Accepter>
std::unique_ptr<scheduler> make_by_priority(const scheduler_parameters& parameters,
                                            const Granter& granter, const Accepter& accepter,
                                            grants_count rule = grants_count::if_accepted) {
    return std::make_unique<by_priority<Granter, Accepter>>(parameters, granter, accepter, rule);
}

class by_weight final : public copyable_scheduler<by_weight> {
public:
    by_weight(const scheduler_parameters& parameters, bool by_age)
        : rounds_(parameters),
          granters_(parameters.seed, "grant", parameters.size.outputs),
          accepters_(parameters.seed, "accept", parameters.size.inputs),
          by_age_(by_age) {}

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const request_matrix& requests, matching& chosen) const override {
        const auto heaviest_by = [&](const traffic::port_streams& streams) {
            return [&](unsigned port, bids offers, unsigned iteration) {
                return heaviest(offers, streams[port].peek(drawn_ + iteration));
            };
        };
        const auto weigh = [&](unsigned input, unsigned output) -> std::uint64_t {
            return by_age_ ? requests.age(input, output) : requests.length(input, output);
        };
        rounds_.match(requests, chosen, weigh, heaviest_by(granters_), heaviest_by(accepters_));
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
    bool by_age_;
    std::uint64_t drawn_ = 0;
};

}  // namespace

std::unique_ptr<scheduler> make_rrm(const scheduler_parameters& parameters) {
    return make_by_priority(parameters, round_robin_arbiter{}, round_robin_arbiter{},
                            grants_count::always);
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
    return std::make_unique<by_weight>(parameters, false);
}

std::unique_ptr<scheduler> make_iocf(const scheduler_parameters& parameters) {
    return std::make_unique<by_weight>(parameters, true);
}

}  // namespace crosspoint::rtl
