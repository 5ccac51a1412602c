#include "check/likeness/workloads.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "rtl_models/arbiters/shuffle.hpp"
#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/schedulers/pipeline.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::check {
namespace {

/// Short queues, so that a batch is long beside the time that they take to fill and drain.
constexpr std::uint32_t spare_cells = 8;
/// Of a rare event or an extreme, which also depends on the quality of a design's random numbers.
constexpr double rough_tolerance = 0.25;

/// Holds requests on a scheduler, as queues that never empty would, and counts its grants.
class backlog {
public:
    backlog(std::unique_ptr<rtl::scheduler> late, const contract& terms, time_limit& limit)
        : scheduler_(std::move(late)),
          terms_(terms),
          limit_(limit),
          requests_({terms.inputs, terms.outputs}) {
        requests_.queues.resize(terms.requesters());
    }

    /// An input is busy with one probability, and then wants each output with the other.
    void request_at_random(double busy, double density, traffic::random_stream& random) {
        traffic::coin wants{0};
        request([&](unsigned /*input*/, unsigned output) {
            if (output == 0) wants = traffic::coin{traffic::coin{busy}(random) ? density : 0};
            return wants(random);
        });
    }

    /// `wants` is asked of each input and output.
    template <class Predicate>
    void request(Predicate wants) {
        for (unsigned input = 0, queue = 0; input < terms_.inputs; ++input) {
            for (unsigned output = 0; output < terms_.outputs; ++output, ++queue) {
                const bool has_cells = wants(input, output);
                requests_.set(input, output, has_cells);
                requests_.queues[queue] = {has_cells ? spare_cells : 0, 0};
            }
        }
    }

    /// Withdraws all requests for so many slots, and returns the grants that still come.
    const std::vector<double>& rest(std::uint64_t slots) {
        request([](unsigned, unsigned) { return false; });
        return hold(slots);
    }

    /// The grants of each requester.
    const std::vector<double>& hold(std::uint64_t slots) {
        grants_.assign(terms_.requesters(), 0);
        last_granted_.assign(terms_.requesters(), 0);
        repeats_ = short_slots_ = 0;
        const bool needs_ages = scheduler_->reads_queues();
        for (; slots > 0 && !limit_.step(); --slots) {
            chosen_.clear();
            scheduler_->choose(requests_, chosen_);
            scheduler_->commit(requests_, chosen_);
            short_slots_ += chosen_.size() < std::min(terms_.inputs, terms_.outputs) ? 1 : 0;
            if (needs_ages) {
                for (rtl::queue_state& queue : requests_.queues)
                    queue.age += queue.length > 0 ? 1 : 0;
            }
            for (const rtl::connection made : chosen_) {
                const std::size_t requester = made.input * terms_.outputs + made.output;
                ++grants_[requester];
                repeats_ += std::exchange(last_granted_[requester], slots) == slots + 1 ? 1 : 0;
                requests_.queues[requester].age = 0;
            }
        }
        return grants_;
    }
    /// In the last `hold`.
    [[nodiscard]] double repeats() const { return repeats_; }
    /// Those of its slots whose matching was not full.
    [[nodiscard]] double short_slots() const { return short_slots_; }

private:
    std::unique_ptr<rtl::scheduler> scheduler_;
    const contract& terms_;
    time_limit& limit_;
    rtl::request_matrix requests_;
    rtl::matching chosen_;
    std::vector<double> grants_;
    std::vector<std::uint64_t> last_granted_;  ///< As the slots that were then left.
    double repeats_ = 0, short_slots_ = 0;
};

double sum(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

class laboratory {
public:
    laboratory(const rtl::scheduler& late, const contract& terms, std::uint64_t seed,
               time_limit& limit)
        : late_(late),
          terms_(terms),
          limit_(limit),
          longer_side_(std::max(terms.inputs, terms.outputs)),
          shorter_side_(std::min(terms.inputs, terms.outputs)),
          random_(seed, "check workloads", 0) {}

    void saturate(std::uint64_t batch_slots) {
        backlog queues{subject_of("saturated"), terms_, limit_};
        queues.request_at_random(1, 1, random_);
        queues.hold(4 * longer_side_ + terms_.latency_steps);  // Pointers fall out of step.
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            const std::vector<double>& each = queues.hold(batch_slots);
            const double grants = sum(each);
            note("saturated", "throughput", per_port(grants, batch_slots));
            // One starved queue moves no mean by much.
            const double mean = std::max(grants, 1.0) / static_cast<double>(each.size());
            note("saturated", "least-served queue",
                 *std::min_element(each.begin(), each.end()) / mean)
                .tolerance = rough_tolerance;
            // A last iteration is seldom needed, so it shows here long before it does above.
            note("saturated", "matchings not full",
                 queues.short_slots() / static_cast<double>(batch_slots))
                .tolerance = rough_tolerance;
        }
    }

    /// All ask for a slot or two, between idle gaps. A pointer that an idle slot resets lets the
    /// same requesters win each time.
    void ask_in_bursts(std::uint64_t bursts) {
        backlog queues{subject_of("bursts"), terms_, limit_};
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            std::vector<double> grants(terms_.requesters());
            const auto add = [&](const std::vector<double>& more) {
                std::transform(more.begin(), more.end(), grants.begin(), grants.begin(),
                               std::plus{});
            };
            for (std::uint64_t burst = 0; burst < bursts && !limit_.is_up(); ++burst) {
                queues.request([](unsigned, unsigned) { return true; });
                add(queues.hold(1 + random_.below(2)));
                add(queues.rest(terms_.latency_steps + 1 + random_.below(3)));
            }
            const double total = std::max(1.0, sum(grants));
            note("bursts", "concentration",
                 std::inner_product(grants.begin(), grants.end(), grants.begin(), 0.0) /
                     (total * total))
                .tolerance = rough_tolerance;
        }
    }

    /// One port has each port of the other side in turn, which leaves all their pointers alike.
    /// When all then ask, each iteration of a round-robin matcher adds just one connection.
    void align_pointers(const std::string& name, bool by_input) {
        backlog queues{subject_of(name), terms_, limit_};
        const unsigned others = by_input ? terms_.outputs : terms_.inputs;
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            const unsigned port = random_.below(by_input ? terms_.inputs : terms_.outputs);
            queues.request([&](unsigned input, unsigned output) {
                return (by_input ? input : output) == port;
            });
            queues.hold(others);
            queues.rest(terms_.latency_steps);
            queues.request([](unsigned, unsigned) { return true; });
            double connections = sum(queues.hold(1));
            connections += sum(queues.rest(terms_.latency_steps));
            note(name, "connections", connections).tolerance = 0.02;
        }
    }

    /// Holds random sets of requests. Concentration is the chance that two grants go to one
    /// requester, which rises if some are favoured. Repeats are grants that the slot before had
    /// too, which tell taking turns from drawing lots. Sets with `few_inputs`, each wanting most
    /// outputs, tell which side chooses first.
    void hold_sets(const std::string& name, bool few_inputs, std::uint64_t batch_slots) {
        constexpr std::uint64_t held_slots = 48;
        const std::uint64_t sets = 1 + batch_slots / held_slots;
        backlog queues{subject_of(name), terms_, limit_};
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            double grants = 0;
            double concentration = 0;
            double repeats = 0;
            for (std::uint64_t set = 0; set < sets && !limit_.is_up(); ++set) {
                const double density = std::min(0.7, (1.5 + random_.below(3)) / longer_side_);
                queues.request_at_random(few_inputs ? 0.4 : 1, few_inputs ? 0.75 : density,
                                         random_);
                queues.hold(terms_.latency_steps);
                const std::vector<double>& each = queues.hold(held_slots);
                const double total = sum(each);
                grants += total;
                repeats += queues.repeats();
                concentration += std::inner_product(each.begin(), each.end(), each.begin(), 0.0) /
                                 std::max(1.0, total * total);
            }
            note(name, "throughput", per_port(grants, sets * held_slots));
            note(name, "concentration", concentration / static_cast<double>(sets));
            note(name, "repeats", per_port(repeats, sets * held_slots), 0.5);
        }
    }

    /// Bernoulli arrivals to a VOQ switch. If `diagonal`, each input sends two thirds to one output
    /// and the rest to the next, under a numbering that each batch draws afresh.
    void run_fabric(const std::string& name, double load, bool diagonal,
                    std::uint64_t batch_slots) {
        const rtl::switch_size size{terms_.inputs, terms_.outputs};
        const auto fabric =
            rtl::make_input_queued({size, size.outputs, spare_cells + terms_.latency_steps},
                                   rtl::guard_pipeline(subject_of(name), size, terms_.latency_steps,
                                                       rtl::queueing::by_output));
        const traffic::coin arrives{load * shorter_side_ / terms_.inputs};
        std::vector<unsigned> inputs(size.inputs), outputs(size.outputs);
        std::iota(inputs.begin(), inputs.end(), 0);
        std::iota(outputs.begin(), outputs.end(), 0);
        const auto arrivals = [&](std::uint64_t slot, rtl::cell_list& cells) {
            for (unsigned input = 0; input < size.inputs; ++input) {
                if (!arrives(random_)) continue;
                const unsigned rank =
                    diagonal ? inputs[input] + random_.below(3) / 2 : random_.below(size.outputs);
                cells.push_back({slot, input, outputs[rank % size.outputs]});
            }
        };
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            rtl::shuffle(inputs, random_);
            rtl::shuffle(outputs, random_);
            run_batch(name, *fabric, arrivals, batch_slots);
        }
    }

    performance results() && { return {std::move(results_), std::move(excerpts_)}; }

private:
    std::unique_ptr<rtl::scheduler> subject_of(const std::string& workload) {
        return record_excerpt(late_.clone(), excerpts_[workload]);
    }

    template <class Arrivals>
    void run_batch(const std::string& name, rtl::slotted_fabric& fabric, Arrivals draw_arrivals,
                   std::uint64_t slots) {
        const std::uint64_t last_arrival = slot_ + slots;
        const std::uint64_t give_up =
            last_arrival + 4 * spare_cells * longer_side_ * (terms_.latency_steps + 1);
        double cells = 0, sojourns = 0, squares = 0;
        std::int64_t queued = 0;
        rtl::cell_list arrivals, departures, drops;
        for (; (slot_ < last_arrival || (queued > 0 && slot_ < give_up)) && !limit_.step();
             ++slot_) {
            for (rtl::cell_list* list : {&arrivals, &departures, &drops}) list->clear();
            if (slot_ < last_arrival) draw_arrivals(slot_, arrivals);
            fabric.step(arrivals, departures, drops);
            queued += std::int64_t{arrivals.size()} - departures.size() - drops.size();
            for (const rtl::cell gone : departures) {
                const auto sojourn = static_cast<double>(slot_ - gone.arrival_slot() + 1);
                cells += 1;
                sojourns += sojourn;
                squares += sojourn * sojourn;
            }
        }
        note(name, "throughput", per_port(cells, slots));
        note(name, "mean sojourn", sojourns / std::max(1.0, cells));
        note(name, "rms sojourn", std::sqrt(squares / std::max(1.0, cells)));
    }

    [[nodiscard]] double per_port(double grants, std::uint64_t slots) const {
        return grants / static_cast<double>(slots * shorter_side_);
    }

    statistic& note(const std::string& workload, const std::string& metric, double value,
                    double least_scale = 0) {
        auto found = std::find_if(results_.begin(), results_.end(), [&](const statistic& each) {
            return each.workload == workload && each.metric == metric;
        });
        if (found == results_.end())
            found = results_.insert(found, {workload, metric, least_scale, {}});
        found->batches.push_back(value);
        return *found;
    }

    const rtl::scheduler& late_;
    const contract& terms_;
    time_limit& limit_;
    unsigned longer_side_, shorter_side_;
    traffic::random_stream random_;
    std::uint64_t slot_ = 0;
    std::vector<statistic> results_;
    std::map<std::string, excerpt> excerpts_;
};

}  // namespace

performance run_workloads(const rtl::scheduler& late, const contract& terms, std::uint64_t slots,
                          std::uint64_t seed, time_limit& limit) {
    const std::uint64_t tenth = 1 + slots / workload_batches / 10;
    laboratory lab{late, terms, seed, limit};
    // Long enough for every queue's turn to come many times, and, in a small switch, for the rare
    // slot that needs a last iteration.
    const unsigned side = std::max(terms.inputs, terms.outputs);
    const std::uint64_t rounds = side <= 32 ? 24 : 2;
    lab.saturate(std::max(terms.is_scheduler && side <= 8 ? 8 * tenth : tenth, rounds * side));
    lab.hold_sets("sparse steady requests", false, 2 * tenth);
    lab.hold_sets("few busy inputs", true, tenth);
    lab.run_fabric("uniform load 0.5", 0.5, false, 2 * tenth);
    lab.run_fabric("uniform load 0.9", 0.9, false, 2 * tenth);
    lab.run_fabric("diagonal load 0.9", 0.9, true, 2 * tenth);
    lab.ask_in_bursts(1 + tenth / 8);
    if (terms.is_scheduler) {
        lab.align_pointers("all ask after one input", true);
        lab.align_pointers("all ask after one output", false);
    }
    return std::move(lab).results();
}

}  // namespace crosspoint::check
