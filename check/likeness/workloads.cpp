#include "check/likeness/workloads.hpp"

#include <algorithm>
#include <cmath>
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

/// Holds requests on a scheduler, as queues that never empty would, and counts its grants.
class backlog {
public:
    backlog(std::unique_ptr<rtl::scheduler> late, const contract& terms)
        : scheduler_(std::move(late)), terms_(terms), requests_({terms.inputs, terms.outputs}) {
        requests_.queues.resize(terms.requesters());
    }

    /// An input is busy with one probability, and then wants each output with the other.
    void request_at_random(double busy, double density, traffic::random_stream& random) {
        for (unsigned input = 0, queue = 0; input < terms_.inputs; ++input) {
            const traffic::coin wants{traffic::coin{busy}(random) ? density : 0};
            for (unsigned output = 0; output < terms_.outputs; ++output, ++queue) {
                const bool has_cells = wants(random);
                requests_.set(input, output, has_cells);
                requests_.queues[queue] = {has_cells ? spare_cells : 0, 0};
            }
        }
    }

    /// The grants of each requester.
    const std::vector<double>& hold(std::uint64_t slots) {
        grants_.assign(terms_.requesters(), 0);
        last_granted_.assign(terms_.requesters(), 0);
        repeats_ = 0;
        const bool needs_ages = scheduler_->reads_queues();
        for (; slots > 0; --slots) {
            chosen_.clear();
            scheduler_->choose(requests_, chosen_);
            scheduler_->commit(requests_, chosen_);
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

private:
    std::unique_ptr<rtl::scheduler> scheduler_;
    const contract& terms_;
    rtl::request_matrix requests_;
    rtl::matching chosen_;
    std::vector<double> grants_;
    std::vector<std::uint64_t> last_granted_;  ///< As the slots that were then left.
    double repeats_ = 0;
};

double sum(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

class laboratory {
public:
    laboratory(const rtl::scheduler& late, const contract& terms, std::uint64_t seed)
        : late_(late),
          terms_(terms),
          longer_side_(std::max(terms.inputs, terms.outputs)),
          shorter_side_(std::min(terms.inputs, terms.outputs)),
          random_(seed, "check workloads", 0) {}

    void saturate(std::uint64_t batch_slots) {
        backlog queues{subject_of("saturated"), terms_};
        queues.request_at_random(1, 1, random_);
        queues.hold(4 * longer_side_ + terms_.latency_steps);  // Pointers fall out of step.
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            note("saturated", "throughput", per_port(sum(queues.hold(batch_slots)), batch_slots));
        }
    }

    /// Holds random sets of requests. Concentration is the chance that two grants go to one
    /// requester, which rises if some are favoured. Repeats are grants that the slot before had
    /// too, which tell taking turns from drawing lots. Sets with `few_inputs`, each wanting most
    /// outputs, tell which side chooses first.
    void hold_sets(const std::string& name, bool few_inputs, std::uint64_t batch_slots) {
        constexpr std::uint64_t held_slots = 48;
        const std::uint64_t sets = 1 + batch_slots / held_slots;
        backlog queues{subject_of(name), terms_};
        for (std::size_t batch = 0; batch < workload_batches; ++batch) {
            double grants = 0;
            double concentration = 0;
            double repeats = 0;
            for (std::uint64_t set = 0; set < sets; ++set) {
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
        for (; slot_ < last_arrival || (queued > 0 && slot_ < give_up); ++slot_) {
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

    void note(const std::string& workload, const std::string& metric, double value,
              double least_scale = 0) {
        auto found = std::find_if(results_.begin(), results_.end(), [&](const statistic& each) {
            return each.workload == workload && each.metric == metric;
        });
        if (found == results_.end())
            found = results_.insert(found, {workload, metric, least_scale, {}});
        found->batches.push_back(value);
    }

    const rtl::scheduler& late_;
    const contract& terms_;
    unsigned longer_side_, shorter_side_;
    traffic::random_stream random_;
    std::uint64_t slot_ = 0;
    std::vector<statistic> results_;
    std::map<std::string, excerpt> excerpts_;
};

}  // namespace

performance run_workloads(const rtl::scheduler& late, const contract& terms, std::uint64_t slots,
                          std::uint64_t seed) {
    const std::uint64_t tenth = 1 + slots / workload_batches / 10;
    laboratory lab{late, terms, seed};
    lab.saturate(tenth);
    lab.hold_sets("sparse steady requests", false, 2 * tenth);
    lab.hold_sets("few busy inputs", true, tenth);
    lab.run_fabric("uniform load 0.5", 0.5, false, 2 * tenth);
    lab.run_fabric("uniform load 0.9", 0.9, false, 2 * tenth);
    lab.run_fabric("diagonal load 0.9", 0.9, true, 2 * tenth);
    return std::move(lab).results();
}

}  // namespace crosspoint::check
