#include "tb/replicate.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <future>
#include <string>
#include <vector>

#include "tb/measure/controller.hpp"
#include "tb/measure/replications.hpp"
#include "tb/run.hpp"
#include "tb/scenario/derived_values.hpp"

namespace crosspoint::tb {
namespace {

constexpr std::uint64_t trial_runs = 4;
constexpr std::uint64_t least_runs = 8;
constexpr std::uint64_t most_runs = 32;

// Such a scheduler's pointers move by rule alone, and are shaken only by queues that empty.
bool keeps_pointers(const scenario& subject) {
    constexpr std::array names{"rrm", "islip", "drrm", "matrix", "weighted-round-robin"};
    return subject.has("scheduler-file") || subject.has("crosspoint-buffer") ||
           std::any_of(names.begin(), names.end(),
                       [&](const char* name) { return subject.is("scheduler", name); });
}

bool may_depend_on_start(const result& first, const prediction& theory) {
    constexpr std::uint64_t shortest = 4096;
    constexpr double heavy_loss = 0.03;
    const run_record& record = *first.run;
    const metric* const known = find_metric(theory.metrics, "throughput");
    if (!keeps_pointers(first.subject) || first.subject.has("trace") ||
        record.duration < shortest || record.stopped == stop_reason::interrupted ||
        record.stopped == stop_reason::invariant ||
        (known != nullptr && known->expected && known->expected->kind == oracle_kind::exact)) {
        return false;
    }
    const metric* const loss = find_metric(first.metrics, "loss");
    return first.stable == false ||
           (loss != nullptr && loss->simulated && loss->simulated->value > heavy_loss);
}

// Far from the seeds that a user is likely to try next.
std::uint64_t seed_of_replication(const scenario& subject, std::uint64_t number) {
    return (static_cast<std::uint64_t>(subject.integer("seed")) * most_runs + number) *
               0x9e3779b97f4a7c15 >>
           12;
}

}  // namespace

void replicate_if_needed(result& first, const prediction& theory, const run_options& options,
                         unsigned jobs) {
    if (!may_depend_on_start(first, theory)) return;
    const std::uint64_t least = least_duration_of(first.subject);
    const std::uint64_t warmup = std::min(first.run->warmup, 16 * least);
    const std::uint64_t duration = std::min(first.run->duration, least * 3 / 2);
    // Together they cost about as much as one run to the default cap.
    const std::uint64_t runs = std::clamp(128 * least / (warmup + duration), least_runs, most_runs);
    settings keys = first.subject.written();
    keys.erase("max-duration").set("engine", "fast");
    keys.set("warmup", std::to_string(warmup)).set("duration", std::to_string(duration));

    // The first of each `jobs` runs is made on this thread, when its turn comes.
    std::deque<std::future<result>> started;
    const auto start = [&](std::uint64_t number) {
        const bool is_here = started.empty();
        run_options shown{.interrupt = options.interrupt};
        if (is_here) shown.on_progress = options.on_progress;
        const scenario subject(
            keys.set("seed", std::to_string(seed_of_replication(first.subject, number))));
        started.push_back(std::async(
            is_here ? std::launch::deferred : std::launch::async,
            [=, &theory] { return measure(subject, *make_simulation(subject), theory, shown); }));
    };

    std::vector<result> others;
    for (std::uint64_t number = 1; number < runs; ++number) {
        // RRM is known to have many lasting states, so a few runs that agree do not clear it.
        if (number == trial_runs && !first.subject.is("scheduler", "rrm") &&
            !runs_disagree(first, others)) {
            return;
        }
        if (started.empty()) {
            for (std::uint64_t ahead = number; ahead < std::min(runs, number + jobs); ++ahead)
                start(ahead);
        }
        result next = started.front().get();
        started.pop_front();
        if (next.run->stopped == stop_reason::interrupted) {
            first.run->stopped = stop_reason::interrupted;
            break;
        }
        derived_values::forget(next.subject);
        others.push_back(std::move(next));
    }
    if (runs_disagree(first, others)) pool_replications(first, others);
}

}  // namespace crosspoint::tb
