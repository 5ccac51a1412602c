#include "tb/measure/batched_run.hpp"

#include <algorithm>
#include <utility>

#include "tb/measure/starvation.hpp"

namespace crosspoint::tb {

std::uint64_t slot_cost(const scenario& subject) {
    return std::max(subject.count("ports"), subject.count("outputs")) + 8;
}

batched_run::batched_run(const scenario& subject, simulation& model,
                         const std::atomic<bool>* interrupt, std::function<void()> on_step)
    : model_(model),
      plan_(model.plan()),
      interrupt_(interrupt),
      on_step_(std::move(on_step)),
      step_((std::uint64_t{1} << 17) / slot_cost(subject)) {}

void batched_run::restart() {
    series_ = {};
    model_.discard_past();
    elapsed_ = 0;
    ended_.reset();
}

void batched_run::run_to_checkpoint(std::uint64_t limit, std::uint64_t backlog_limit) {
    while (elapsed_ < limit && !ended_) {
        run_batch(std::min(series_.next_length(), limit - elapsed_), backlog_limit);
        if (series_.at_checkpoint()) return;
    }
}

void batched_run::run_batch(std::uint64_t length, std::uint64_t backlog_limit) {
    for (const std::uint64_t end = elapsed_ + length; elapsed_ < end && !ended_;) {
        const std::uint64_t wanted = std::min(end - elapsed_, step_);
        const std::uint64_t done = model_.advance(wanted);
        elapsed_ += done;
        if (plan_.flows) plan_.flows->pass(static_cast<double>(done));
        if (model_.broke_invariant()) {
            ended_ = stop_reason::invariant;
        } else if (done < wanted) {
            ended_ = stop_reason::end_of_traffic;
        } else if (interrupt_ != nullptr && *interrupt_) {
            ended_ = stop_reason::interrupted;
        } else if (model_.backlog() > backlog_limit) {
            ended_ = stop_reason::memory;
        }
        if (on_step_) on_step_();
    }
    batch collected = series_.blank(plan_.sum_count);
    model_.collect(collected);
    series_.add(std::move(collected));
}

std::optional<std::string> batched_run::starved_queue() const {
    if (!plan_.flows || !plan_.duty) return std::nullopt;
    return find_starved_queue(*plan_.flows, *plan_.duty);
}

void batched_run::finish(result& measured) {
    measured.run->duration = elapsed_;
    model_.finish(measured);
    if (auto starved = starved_queue()) {
        measured.run->invariants.push_back({"starvation-free", std::move(*starved)});
    }
}

}  // namespace crosspoint::tb
