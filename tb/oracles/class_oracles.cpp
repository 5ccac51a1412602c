// Oracles for cells with a class.

#include <crosspoint/analytical/multichannel.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytical/classes/class_queues.hpp"
#include "tb/oracles/equivalent.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/output_loads.hpp"
#include "tb/oracles/shaped_oracles.hpp"
#include "tb/scenario/flow_control.hpp"

namespace crosspoint::tb {
namespace {

using analytical::class_queues;
using analytical::class_result;
using numbers = std::vector<double>;

constexpr std::size_t most_class_chains = 3;

settings without_classes(settings written) {
    return without(std::move(written), {"class-shares", "service", "class-weights"});
}

double sum_of(const numbers& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

// The rows of `classes` in a prediction, which it adds.
class class_rows {
public:
    class_rows(const scenario& subject, prediction& theory)
        : theory_(theory), table_(theory.breakdowns.size()) {
        theory.breakdowns.push_back({"classes"});
        for (unsigned each = 0; each < class_count(subject); ++each)
            theory.breakdowns.back().rows.push_back({{{"class", each}}, {}});
    }

    std::vector<metric>& operator[](std::size_t of_class) {
        return theory_.breakdowns[table_].rows[of_class].metrics;
    }

private:
    prediction& theory_;
    std::size_t table_;
};

// The conservation law: with unlimited queues, the order of service changes no sum of lengths.
// It does change the spread of the delays, and which input's cells wait.
prediction whatever_the_service(const scenario& subject, const settings& classless) {
    prediction theory = predict_for(classless);
    for (std::vector<metric>* metrics : {&theory.metrics, &theory.if_stable}) {
        keep_only(*metrics, {"throughput", "delay", "loss", "queue_mean"});
        scale(*metrics, "queue_mean", 1.0 / class_count(subject));
    }
    std::erase_if(theory.breakdowns,
                  [](const breakdown& table) { return table.name != "outputs"; });
    theory.distributions.clear();
    return theory;
}

// Under strict priority, class 0 never meets another.
void offer_urgent_class_alone(const scenario& subject, class_rows& rows) {
    const double share = class_shares_of(subject).front();
    const std::optional<settings> thinned = with_load_scaled(subject, share);
    if (!thinned || share == 0 || !subject.is("service", "strict")) return;
    prediction alone = predict_for(without_classes(*thinned));
    if (alone.stable == false) return;
    keep_only(alone.metrics, {"throughput", "delay", "loss", "queue_mean"});
    for (const metric& each : alone.metrics) {
        for (std::optional<oracle> known : {each.expected, each.bound}) {
            if (!known) continue;
            known->model += ", class 0 alone";
            offer(rows[0], each.name, *known);
        }
    }
}

class output_classes {
public:
    output_classes(const scenario& subject, prediction& theory)
        : subject_(subject),
          theory_(theory),
          rows_(subject, theory),
          queues_{class_shares_of(subject), class_weights_of(subject),
                  subject.optional_integer("buffer"), output_ready_of(subject)},
          outputs_(output_loads_of(subject)) {
        for (const output_load& kind : outputs_) load_ += kind.outputs * kind.load;
    }

    void offer_for_unlimited_queues() {
        offer_shares(1e-3);
        if (queues_.weights.empty()) {
            double before = 0;
            for (std::size_t each = 0; each < classes(); before += queues_.shares[each++])
                offer_wait(each, wait_behind(each, before), exact(1, "strict priority"));
            return;
        }
        offer_chain();
        offer_equal_delays();
        for (std::size_t each = 0; each < classes(); ++each) {
            offer_wait(each, wait_behind(each, 0), lower_bound(1, "the class served first"));
            offer_wait(each, wait_behind(each, 1 - queues_.shares[each]),
                       upper_bound(1, "the class served last"));
        }
    }

    void offer_for_finite_queues() {
        if (offer_chain()) return;
        offer_urgent_class_alone(subject_, rows_);
        // A queue that drifts this fast is at its far end with a probability below 1e-10.
        const numbers& weights = queues_.weights;
        const double round =
            weights.empty() ? 0
                            : sum_of(weights) / *std::min_element(weights.begin(), weights.end());
        const double room = static_cast<double>(*queues_.buffer) - round;
        double busiest = 0;
        for (const output_load& kind : outputs_) busiest = std::max(busiest, kind.load);
        if (room > 0 && has_independent_slots(subject_)) offer_shares(12 * (busiest + 1) / room);
    }

private:
    [[nodiscard]] std::size_t classes() const { return queues_.shares.size(); }

    // Whether a class gets all that it asks, if it asks `more` cells a slot than it does.
    [[nodiscard]] bool is_satisfied(double load, std::size_t of_class, double more) const {
        class_queues asking = queues_;
        for (double& share : asking.shares) share *= load;
        const double asked = asking.shares[of_class] =
            std::max(1e-9, asking.shares[of_class] + more);
        const double all = sum_of(asking.shares);
        for (double& share : asking.shares) share /= all;
        return carried_by_class(asking, all)[of_class] > asked * (1 - 1e-9);
    }

    // Only if every class is at least `margin` cells a slot from the edge of overload.
    void offer_shares(double margin) {
        numbers carried(classes());
        for (const output_load& kind : outputs_) {
            const numbers own = carried_by_class(queues_, kind.load);
            for (std::size_t each = 0; each < classes(); ++each) {
                const double asked = kind.load * queues_.shares[each];
                if (asked == 0) continue;
                if (is_satisfied(kind.load, each, margin) != is_satisfied(kind.load, each, -margin))
                    return;
                carried[each] += kind.outputs * own[each];
                if (own[each] == asked || queues_.buffer) continue;
                theory_.settling_time = std::max(
                    theory_.settling_time, settling_time(subject_, kind.load, asked - own[each]));
            }
        }
        for (std::size_t each = 0; each < classes(); ++each) {
            // Until finite queues have filled, a starved class still sends a little.
            if (carried[each] == 0 && queues_.buffer) continue;
            const bool is_whole = carried[each] > load_ * queues_.shares[each] * (1 - 1e-12);
            offer(rows_[each], "throughput",
                  exact(carried[each] / subject_.count("ports"),
                        is_whole ? "flow balance" : "shares of an overloaded output"));
            if (!queues_.buffer) offer(rows_[each], "loss", exact(0, "unlimited buffers"));
        }
    }

    // The cells of a class that wait, if it gives way to a share `before` of the traffic only.
    [[nodiscard]] std::optional<double> wait_behind(std::size_t of_class, double before) const {
        double queued = 0;
        for (const output_load& kind : outputs_) {
            const auto with = queue_of_share(subject_, kind, before + queues_.shares[of_class]);
            const auto ahead = queue_of_share(subject_, kind, before);
            if (!with || !ahead) return std::nullopt;
            queued += kind.outputs * (*with - *ahead);
        }
        return queued;
    }

    // `unit` is the oracle for a value of 1.
    void offer_wait(std::size_t of_class, std::optional<double> queued, const oracle& unit) {
        const double cells = load_ * queues_.shares[of_class];
        if (!queued || cells == 0 || (*queued == 0 && unit.kind != oracle_kind::exact)) return;
        offer(rows_[of_class], "delay", scaled(unit, *queued / cells));
        offer(rows_[of_class], "queue_mean", scaled(unit, *queued / subject_.count("outputs")));
    }

    void offer_equal_delays() {
        const auto is_even = [](const numbers& values) {
            return std::count(values.begin(), values.end(), values.front()) == std::ssize(values);
        };
        if (!is_even(queues_.shares) || !is_even(queues_.weights) || !theory_.covers("delay"))
            return;
        oracle delay = *find_metric(theory_.metrics, "delay")->expected;
        delay.model += ", classes alike";
        for (std::size_t each = 0; each < classes(); ++each) offer(rows_[each], "delay", delay);
    }

    bool offer_chain() {
        if (!has_independent_slots(subject_) || outputs_.size() > most_class_chains) return false;
        for (const output_load& kind : outputs_) {
            if (!class_chain_fits(queues_, analytical::batch_distribution(kind.rates)))
                return false;
        }
        std::vector<class_result> sums(classes() + 1);  // The last is for all classes.
        for (const output_load& kind : outputs_) {
            const auto solved =
                solve_class_chain(queues_, analytical::batch_distribution(kind.rates));
            for (std::size_t each = 0; each < classes(); ++each) {
                for (class_result* sum : {&sums[each], &sums.back()}) {
                    sum->offered += kind.outputs * solved[each].offered;
                    sum->lost += kind.outputs * solved[each].lost;
                    sum->queue_mean += kind.outputs * solved[each].queue_mean;
                }
            }
        }
        for (std::size_t each = 0; each < classes(); ++each) offer_sums(rows_[each], sums[each], 1);
        offer_sums(theory_.metrics, sums.back(), classes());
        // Little's law counts the cells of a starved class, which no run sees leave.
        const auto is_starved = [&](const class_result& own) {
            const double carried = own.offered - own.lost;
            return own.queue_mean > 100 * carried && carried < 0.02 * subject_.count("outputs");
        };
        if (std::any_of(sums.begin(), sums.end(), is_starved))
            std::erase_if(theory_.metrics, [](const metric& each) { return each.name == "delay"; });
        return true;
    }

    void offer_sums(std::vector<metric>& metrics, const class_result& sum, std::size_t of_classes) {
        const auto give = [&](std::string_view name, double value) {
            offer(metrics, name, exact(value, "chain of an output's classes"));
        };
        // What a starved class carries is lost in rounding.
        const double carried = sum.offered - sum.lost;
        if (!(carried > 1e-6 * sum.offered)) return;
        give("throughput", carried / subject_.count("ports"));
        give("delay", sum.queue_mean / carried);
        give("loss", sum.lost / sum.offered);
        give("queue_mean",
             sum.queue_mean / static_cast<double>(subject_.count("outputs") * of_classes));
    }

    const scenario& subject_;
    prediction& theory_;
    class_rows rows_;
    class_queues queues_;
    std::vector<output_load> outputs_;
    double load_ = 0;
};

// Of a switch that loses nothing, when no more is known than that cells go in and come out.
void offer_class_balance(const scenario& subject, prediction& theory, class_rows& rows) {
    double load = 0;
    double queued = 0;
    for (const output_load& kind : output_loads_of(subject)) {
        if (kind.load > output_ready_of(subject) + 1e-9) theory.stable = false;
        load += kind.outputs * kind.load;
        queued += kind.outputs * queue_of_share(subject, kind, 1).value_or(0);
    }
    if (theory.stable == false) return;
    offer(theory.if_stable, "throughput", exact(load / subject.count("ports"), "flow balance"));
    offer(theory.if_stable, "loss", exact(0, "no cell is dropped"));
    if (queued > 0) theory.offer("delay", lower_bound(queued / load, "output-queued switch"));
    const numbers shares = class_shares_of(subject);
    for (std::size_t each = 0; each < shares.size(); ++each) {
        offer(rows[each], "throughput",
              exact(shares[each] * load / subject.count("ports"), "flow balance, if it is stable"));
    }
}

bool has_steady_classes(const scenario& subject) {
    return !subject.has("frame") &&
           !(subject.is("traffic", "saturated") && has_backpressure(subject));
}

}  // namespace

void predict_output_classes(const scenario& subject, prediction& theory) {
    if (!subject.has("buffer")) {
        theory = whatever_the_service(subject, without_classes(subject.written()));
        if (has_steady_classes(subject))
            output_classes(subject, theory).offer_for_unlimited_queues();
    } else if (!has_backpressure(subject)) {
        theory.stable = true;
        output_classes(subject, theory).offer_for_finite_queues();
    } else if (has_steady_classes(subject)) {
        class_rows rows(subject, theory);
        offer_class_balance(subject, theory, rows);
    }
}

void predict_voq_classes(const scenario& subject, prediction& theory) {
    // Weighted service leaves the matchings as they were, unless they go by the heads' ages.
    const bool is_blind = subject.is("service", "weighted") && subject.has("scheduler") &&
                          !subject.is("scheduler", "iocf") &&
                          !subject.is("scheduler", "maximum-weight-age");
    if (is_blind && !subject.has("buffer") && has_steady_classes(subject)) {
        const settings same = with_load_scaled(subject, 1).value_or(subject.written());
        theory = whatever_the_service(subject, without_classes(same));
    }
    class_rows rows(subject, theory);
    offer_urgent_class_alone(subject, rows);
    if (subject.has("buffer") && !has_backpressure(subject)) {
        theory.stable = true;
    } else if (has_steady_classes(subject)) {
        offer_class_balance(subject, theory, rows);
    }
}

}  // namespace crosspoint::tb
