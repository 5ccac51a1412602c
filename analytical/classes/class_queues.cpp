#include "analytical/classes/class_queues.hpp"

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/rare_tail.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double most_class_work = 8e8;
constexpr double class_patience = 6;
constexpr double beyond_reach = std::numeric_limits<double>::infinity();

void require_valid_classes(const class_queues& queues) {
    require_at_least("classes", std::ssize(queues.shares), 1);
    require_at_least("buffer", queues.buffer.value_or(0), 0);
    require_probability("ready", queues.ready);
    for (const double share : queues.shares) require_probability("a share", share);
    if (std::abs(total(queues.shares) - 1) > 1e-9)
        throw std::invalid_argument("the shares must sum to one");
    if (!queues.weights.empty() && queues.weights.size() != queues.shares.size())
        throw std::invalid_argument("the weights must be as many as the shares");
    for (const double weight : queues.weights) {
        if (!(weight > 0)) throw std::invalid_argument("a weight must be positive");
    }
}

// Kingman: P(Q > x) <= exp(-θ x), where E exp(θ (A - R)) = 1.
double depth_of_unlimited_queue(const series& batch, double ready) {
    if (mean_of(batch) >= ready) return beyond_reach;
    const auto growth = [&](double decay) {
        double moment = 0;
        for (std::size_t cells = batch.size(); cells-- > 0;)
            moment = moment * std::exp(decay) + batch[cells];
        return std::log(moment * (1 + ready * std::expm1(-decay)));
    };
    return std::ceil(std::log(1e10) /
                     increasing_root(growth, {.guess = 0.1, .lowest = 1e-3, .highest = 8}));
}

struct class_chain_shape {
    class_chain_shape(const class_queues& queues, series given) : batch(std::move(given)) {
        require_valid_classes(queues);
        require_at_least("batch sizes", std::ssize(batch), 1);
        while (batch.size() > 1 && batch.back() < (queues.buffer ? 1e-24 : 1e-13)) batch.pop_back();
        buffer = queues.buffer ? static_cast<double>(*queues.buffer)
                               : depth_of_unlimited_queue(batch, queues.ready);
        for (const double weight : queues.weights) {
            const double cells =
                weight / *std::min_element(queues.weights.begin(), queues.weights.end());
            const bool is_whole = std::abs(cells - std::round(cells)) < 1e-9;
            quanta.push_back(is_whole ? std::round(cells) : beyond_reach);
        }
        const auto classes = static_cast<double>(queues.shares.size());
        slot_work = std::pow(buffer + 2, classes) * std::max(1.0, total(quanta)) * (classes + 1) *
                    static_cast<double>(batch.size());
        work = slot_work * (100 + 4 * buffer);
    }

    series batch;
    double buffer = 0;
    series quanta;  // Cells in a turn.
    double slot_work = 0;
    double work = 0;
};

// A state is a number whose digits are the lengths, up to B + 1 while cells arrive. Above them is
// the place in the round of turns: which class sent last, and which cell of its turn that was.
class class_chain {
public:
    class_chain(const class_queues& queues, const class_chain_shape& shape)
        : queues_(queues), batch_(shape.batch), over_(static_cast<std::size_t>(shape.buffer) + 1) {
        for (std::size_t each = 0; each < classes(); ++each)
            strides_.push_back(strides_.back() * (over_ + 1));
        for (std::size_t each = 0; each < shape.quanta.size(); ++each)
            round_.insert(round_.end(), static_cast<std::size_t>(shape.quanta[each]), each);
        for (std::size_t state = 0; state < size(); ++state)
            endings_.push_back({cut(state), cut(served(state))});
    }

    [[nodiscard]] std::size_t classes() const { return queues_.shares.size(); }
    [[nodiscard]] std::size_t size() const {
        return strides_.back() * std::max<std::size_t>(1, round_.size());
    }
    [[nodiscard]] std::size_t length(std::size_t state, std::size_t of) const {
        return state / strides_[of] % (over_ + 1);
    }

    void step(const series& from, series& to) const {
        series unused(classes());
        const series arrived = add_batch(from, unused);
        to.assign(size(), 0);
        for (std::size_t state = 0; state < size(); ++state) {
            to[endings_[state].stalled] += (1 - queues_.ready) * arrived[state];
            to[endings_[state].ready] += queues_.ready * arrived[state];
        }
    }

    [[nodiscard]] series losses(const series& from) const {
        series lost(classes());
        const series arrived = add_batch(from, lost);
        for (std::size_t state = 0; state < size(); ++state) {
            for (std::size_t each = 0; each < classes(); ++each) {
                if (length(state, each) < over_) continue;
                const bool is_next = length(served(state), each) < over_;
                lost[each] += arrived[state] * (is_next ? 1 - queues_.ready : 1);
            }
        }
        return lost;
    }

private:
    struct ending {
        std::size_t stalled = 0;
        std::size_t ready = 0;
    };

    [[nodiscard]] std::size_t cut(std::size_t state) const {
        for (std::size_t each = 0; each < classes(); ++each)
            state -= length(state, each) == over_ ? strides_[each] : 0;
        return state;
    }

    [[nodiscard]] std::size_t served(std::size_t state) const {
        for (std::size_t each = 0; round_.empty() && each < classes(); ++each) {
            if (length(state, each) > 0) return state - strides_[each];
        }
        for (std::size_t ahead = 1; ahead <= round_.size(); ++ahead) {
            const std::size_t place = (state / strides_.back() + ahead) % round_.size();
            if (length(state, round_[place]) > 0)
                return place * strides_.back() + state % strides_.back() - strides_[round_[place]];
        }
        return state;
    }

    // Adds one cell to `to`, and returns the mass at which it was lost.
    double add_cell(const series& from, std::size_t of, series& to) const {
        const std::size_t stride = strides_[of];
        const double share = queues_.shares[of];
        double lost = 0;
        for (std::size_t first = 0; first < size(); first += strides_[of + 1]) {
            const std::size_t full = first + over_ * stride;
            for (std::size_t state = first; state < full; ++state)
                to[state + stride] += share * from[state];
            for (std::size_t state = full; state < full + stride; ++state) {
                to[state] += share * from[state];
                lost += share * from[state];
            }
        }
        return lost;
    }

    series add_batch(series mass, series& lost) const {
        series arrived(size());
        series more(size());
        for (auto chance = batch_.begin();;) {
            for (std::size_t state = 0; state < size(); ++state)
                arrived[state] += *chance * mass[state];
            if (++chance == batch_.end()) return arrived;
            const double another = std::accumulate(chance, batch_.end(), 0.0);
            std::fill(more.begin(), more.end(), 0);
            for (std::size_t each = 0; each < classes(); ++each)
                lost[each] += another * add_cell(mass, each, more);
            mass.swap(more);
        }
    }

    const class_queues& queues_;
    series batch_;
    std::size_t over_;
    std::vector<std::size_t> strides_{1};
    std::vector<std::size_t> round_;  // The class of each cell in a round where all have cells.
    std::vector<ending> endings_;
};

}  // namespace

std::vector<double> carried_by_class(const class_queues& queues, double load) {
    require_valid_classes(queues);
    std::vector<std::size_t> order(queues.shares.size());
    std::iota(order.begin(), order.end(), 0);
    const bool is_strict = queues.weights.empty();
    if (!is_strict) {
        std::sort(order.begin(), order.end(), [&](std::size_t one, std::size_t other) {
            return queues.shares[one] / queues.weights[one] <
                   queues.shares[other] / queues.weights[other];
        });
    }
    series carried(order.size());
    double capacity = queues.ready;
    double weight = total(queues.weights);
    for (const std::size_t each : order) {
        const double due = is_strict ? capacity : capacity * queues.weights[each] / weight;
        carried[each] = std::min(load * queues.shares[each], due);
        capacity -= carried[each];
        if (!is_strict) weight -= queues.weights[each];
    }
    return carried;
}

double unlimited_queue_mean(double load, double pairs, double ready) {
    const double variability = pairs + 2 * load * (1 - ready);
    if (variability == 0) return 0;
    if (load >= ready) throw unstable("a queue is offered at least as much as its output sends");
    return variability / (2 * (ready - load));
}

bool class_chain_fits(const class_queues& queues, const std::vector<double>& batch) {
    return class_chain_shape(queues, batch).work <= most_class_work;
}

std::vector<class_result> solve_class_chain(const class_queues& queues,
                                            const std::vector<double>& batch) {
    const class_chain_shape shape(queues, batch);
    require_within_limit("the chain of an output's classes", shape.work, "operations",
                         most_class_work);
    const class_chain chain(queues, shape);
    const auto losses = [&](const series& mass) {
        return queues.buffer ? chain.losses(mass) : series{};
    };
    const series stationary =
        stationary_with_rare_tail(
            [&](const series& from, series& to) { chain.step(from, to); }, losses,
            {.states = chain.size(),
             .climb = static_cast<std::size_t>(shape.buffer) + 2,
             .most_steps =
                 static_cast<std::size_t>(class_patience * most_class_work / shape.slot_work)})
            .probability;

    series lost = losses(stationary);
    lost.resize(chain.classes());
    std::vector<class_result> results;
    for (std::size_t each = 0; each < chain.classes(); ++each) {
        class_result own{mean_of(batch) * queues.shares[each], lost[each]};
        for (std::size_t state = 0; state < chain.size(); ++state)
            own.queue_mean += stationary[state] * static_cast<double>(chain.length(state, each));
        results.push_back(own);
    }
    return results;
}

}  // namespace crosspoint::analytical
