// Three chains describe the switch: the backlog of one input, that of one output, and the length of
// the VOQ that they share. A port's chain keeps its conservation law exactly, which a chain of
// busy-VOQ counts does not. backlog_split turns backlogs into degrees, the matching turns degrees
// into service, and the split's weights are adjusted until both ports agree with the VOQ.
//
// That is solved for a given mean length. The mean at which the switch carries what it accepts is
// then a root in one unknown, which stays well conditioned up to saturation.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/counts.hpp"
#include "analytical/markov/fixed_point.hpp"
#include "analytical/markov/root.hpp"
#include "analytical/pim/degree_matching.hpp"
#include "analytical/pim/models.hpp"
#include "analytical/pim/port_chain.hpp"

namespace crosspoint::analytical {
namespace {

constexpr auto model_name = "the PIM port-backlog model";
constexpr double most_terms = 3e7;
constexpr double negligible_cut = 1e-7;

/// Where the chains are cut.
struct extent {
    std::size_t length;  ///< Of a VOQ.
    double mean_length;  ///< A port's backlog, per VOQ.
};

// The rate at which the tail of a backlog decays, if its port is served as in saturation.
double decay(double offered, double variance, double served) {
    return 2 * (served - offered) / (variance + served * (1 - served));
}

// Far enough out that about e^-24 is left, times `stretch`.
extent choose_extent(const pim_switch& fabric, double saturation, double stretch, int fanout) {
    const double inputs = fabric.crossbar.inputs;
    const double outputs = fabric.crossbar.outputs;
    const double load = fabric.load;
    const double per_output = load * inputs / outputs;
    double mean_length = HUGE_VAL;
    if (load < saturation) {
        const double slowest =
            std::min(outputs * decay(load, load * (fanout - load), saturation),
                     inputs * decay(per_output, per_output * (1 - load / outputs),
                                    saturation * inputs / outputs));
        mean_length = stretch * (24 / slowest + 8 * fanout / std::min(inputs, outputs));
    }
    // One VOQ holds an exponential share of the backlog. A buffer's loss is wanted however rare.
    double length = std::min(7.0, std::max(inputs, outputs)) * mean_length + 12 * stretch;
    if (fabric.buffer) {
        const double representable = -150 / std::log10(load / outputs * std::min(0.5, per_output));
        length = std::max(length, std::min(64.0, representable));
        length = std::min(length, static_cast<double>(*fabric.buffer));
        mean_length += 3 * length / std::min(inputs, outputs);
    }
    length = std::floor(length);
    mean_length = std::min(mean_length, length);
    // Each iteration after the first starts from every likely number of matches.
    require_within_limit(model_name, std::max(inputs, outputs), "ports",
                         fabric.crossbar.iterations == 1 ? 1024 : 256);
    require_within_limit(model_name, std::pow(std::max(inputs, outputs), 2) * mean_length * length,
                         "terms", most_terms);
    return {static_cast<std::size_t>(length), mean_length};
}

port_shape shape_of(const pim_switch& fabric, const extent& cut, bool input, int fanout) {
    const std::size_t queues = input ? fabric.crossbar.outputs : fabric.crossbar.inputs;
    series copies(fanout + 1);
    copies.back() = fabric.load / fanout;
    copies.front() = 1 - copies.back();
    const series batch =
        input ? copies
              : binomial_window(queues, fabric.load / fabric.crossbar.outputs, 1e-12).from_zero();
    const double most = std::ceil(cut.mean_length * static_cast<double>(queues));
    return {queues, batch, static_cast<std::size_t>(most)};
}

// Moves the weights so that the lengths `found` approach those `wanted`. Only the curvature of
// their logarithms matters. The two chains need not agree far out in their tails, where no weights
// could reconcile them, so the curvature is drawn to zero at rare lengths, and elsewhere unless
// `kept` is 1.
series reweighted(const series& log_weights, const series& found, const series& wanted,
                  double kept) {
    const double rare = 1e-4 * (1 - wanted[0]);
    const auto target = [&](std::size_t length) {
        constexpr double tiny = 1e-30;
        return log_weights[length] + std::log((wanted[length] + tiny) / (found[length] + tiny));
    };
    series next(log_weights.size());
    double below = 0;
    for (std::size_t length = 2; length < next.size(); ++length) {
        const double curvature = target(length) - 2 * target(length - 1) + target(length - 2);
        below += wanted[length - 2];
        const double mass = std::min(below, 1 - below - wanted[length - 1]);
        next[length] = 2 * next[length - 1] - next[length - 2] +
                       curvature * kept * mass * mass / (mass * mass + rare * rare);
    }
    const double slope = next.back() / static_cast<double>(next.size() - 1);
    for (std::size_t length = 0; length < next.size(); ++length) {
        next[length] -= slope * static_cast<double>(length);
    }
    return next;
}

class coupled_ports {
public:
    coupled_ports(const pim_switch& fabric, const extent& cut, double kept, int fanout)
        : fabric_(fabric),
          kept_(kept),
          chooser_shape_(shape_of(fabric, cut, fabric.crossbar.inputs_choose_first, fanout)),
          receiver_shape_(shape_of(fabric, cut, !fabric.crossbar.inputs_choose_first, fanout)),
          arrival_(fabric.load / fabric.crossbar.outputs),
          lengths_(cut.length + 1) {}

    /// Solves the chains for this mean VOQ length. Returns cells matched over cells accepted,
    /// less 1.
    double surplus(double mean_length) {
        if (chooser_.served.empty()) start(mean_length);
        const vector_map map = [&](const series& unknowns) {
            unpack(unknowns);
            step(mean_length);
            return pack();
        };
        const auto solution =
            solve_fixed_point(map, pack(), {.tolerance = 1e-7, .most_steps = 200});
        residual_ = solution.residual;
        return matched_ / (arrival_ * (1 - lengths_.back())) - 1;
    }

    [[nodiscard]] const series& lengths() const { return lengths_; }
    [[nodiscard]] double residual() const { return residual_; }
    [[nodiscard]] double cut_off() const { return cut_off_; }

private:
    // Independent VOQs with geometric lengths.
    void start(double mean_length) {
        const series flat(lengths_.size());
        const double busy = 1 - tilted_to_mean(flat, mean_length)[0] * (1 - arrival_);
        by_degree served = match_probabilities(
            {binomial(chooser_shape_.queues, busy), binomial(receiver_shape_.queues, busy)},
            fabric_.crossbar.iterations);
        chooser_ = {std::move(served.chooser), flat};
        receiver_ = {std::move(served.receiver), flat};
    }

    void step(double mean_length) {
        const port_chain chooser(chooser_shape_, chooser_, mean_length, nullptr);
        const pick_bias bias = chooser.bias();
        const port_chain receiver(receiver_shape_, receiver_, mean_length, &bias);
        const by_degree degrees{chooser.degrees(), receiver.degrees()};
        by_degree served = match_probabilities(degrees, fabric_.crossbar.iterations);
        const double matched = dot(degrees.chooser, served.chooser);
        matched_ = matched / static_cast<double>(chooser_shape_.queues);
        cut_off_ = chooser.cut_off() + receiver.cut_off();

        // Each port scales the chance that a busy VOQ is served, independently given its length.
        const double typical = matched / mean_of(degrees.chooser);
        by_arrival voq = chooser.share_of(served.chooser);
        const by_arrival other = receiver.share_of(served.receiver);
        for (std::size_t length = 0; length < lengths_.size(); ++length) {
            const double ceiling = 1 - 1e-6;
            voq.arrival[length] =
                std::min(ceiling, voq.arrival[length] * other.arrival[length] / typical);
            voq.idle[length] = std::min(ceiling, voq.idle[length] * other.idle[length] / typical);
        }
        lengths_ = tilted_to_mean(log_queue_weights(arrival_, voq.arrival, voq.idle), mean_length);

        chooser_ = {std::move(served.chooser),
                    reweighted(chooser_.log_weights, chooser.lengths(), lengths_, kept_)};
        receiver_ = {std::move(served.receiver),
                     reweighted(receiver_.log_weights, receiver.lengths(), lengths_, kept_)};
    }

    std::array<series*, 4> parts() {
        return {&chooser_.served, &receiver_.served, &chooser_.log_weights, &receiver_.log_weights};
    }

    series pack() {
        series unknowns;
        for (const series* part : parts())
            unknowns.insert(unknowns.end(), part->begin(), part->end());
        return unknowns;
    }

    void unpack(const series& unknowns) {
        auto next = unknowns.begin();
        for (series* part : parts()) {
            for (double& value : *part) value = *next++;
        }
    }

    const pim_switch& fabric_;
    double kept_;
    port_shape chooser_shape_;
    port_shape receiver_shape_;
    double arrival_;  ///< Per VOQ.
    port_guess chooser_;
    port_guess receiver_;
    series lengths_;
    double matched_ = 0;  ///< Per VOQ.
    double residual_ = 0;
    double cut_off_ = 0;
};

// The loss at a buffer beyond the cut, from the geometric tail before it.
double loss_beyond(const series& lengths, std::int64_t buffer) {
    const std::size_t inside = (lengths.size() - 1) * 3 / 4;
    if (lengths[inside] <= 0) return 0;
    const double ratio = std::min(1.0, lengths[inside] / lengths[inside - 1]);
    return lengths[inside] * std::pow(ratio, static_cast<double>(buffer - inside));
}

input_queue_result solve_keeping(const pim_switch& fabric, double saturation, double kept,
                                 int fanout) {
    for (int stretch = 1; stretch <= 4; stretch *= 2) {
        const extent cut = choose_extent(fabric, saturation, stretch, fanout);
        coupled_ports ports(fabric, cut, kept, fanout);
        const auto mean_at = [&](double logit) { return cut.mean_length / (1 + std::exp(-logit)); };
        const double guess =
            std::min(rough_mean_length(fabric, saturation, cut.length), 0.99 * cut.mean_length);
        const double logit =
            increasing_root([&](double x) { return ports.surplus(mean_at(x)); },
                            {std::log(guess / (cut.mean_length - guess)), 0.25, -40, 15, 1e-5});
        const double imbalance = std::abs(ports.surplus(mean_at(logit)));
        if (imbalance > 1e-5) {
            throw not_converged(fmt::format("{} balances only to {:.3g}", model_name, imbalance));
        }

        const series& lengths = ports.lengths();
        const bool whole = fabric.buffer == static_cast<std::int64_t>(cut.length);
        if (ports.cut_off() + (whole ? 0 : lengths.back()) > negligible_cut) continue;
        const double loss = whole           ? lengths.back()
                            : fabric.buffer ? loss_beyond(lengths, *fabric.buffer)
                                            : 0;
        input_queue_result result =
            summarise_queue(lengths, fabric.load, fabric.crossbar.outputs, loss);
        result.residual = std::max(imbalance, ports.residual());
        return result;
    }
    throw not_converged(fmt::format("the backlogs outgrow {}", model_name));
}

}  // namespace

input_queue_result solve_port_backlogs(const pim_switch& fabric, double saturation, int fanout) {
    try {
        return solve_keeping(fabric, saturation, 1, fanout);
    } catch (const not_converged&) {
        // Near load 1 an input's backlog can vary so little that no weights give the VOQ's lengths.
        return solve_keeping(fabric, saturation, 0.9, fanout);
    }
}

}  // namespace crosspoint::analytical
