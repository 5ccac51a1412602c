#include "tb/jobs.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>

#include <chrono>
#include <future>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "tb/measure/controller.hpp"
#include "tb/measure/job_team.hpp"
#include "tb/measure/settling.hpp"
#include "tb/replicate.hpp"
#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/verdict/judge.hpp"

namespace crosspoint::tb {
namespace {

void refuse_what_cannot_be_split(const scenario& subject, unsigned jobs,
                                 const run_options& options) {
    if (jobs == 0 || jobs > most_jobs)
        throw std::invalid_argument(fmt::format("--jobs must be from 1 to {}", most_jobs));
    for (const auto& [flag, file] : {std::pair{"--vcd", options.vcd_file},
                                     {"--log", options.log_file},
                                     {"--readmemh", options.readmemh_folder}}) {
        if (file.empty()) continue;
        throw std::invalid_argument(fmt::format(
            "{} records the events of one run, so it cannot be used with --jobs {}", flag, jobs));
    }
    if (traffic_of(subject).is_recording) {
        throw std::invalid_argument(fmt::format(
            "a `trace` is played once from its start, so it cannot be split among --jobs {}",
            jobs));
    }
    for (const char* length : {"duration", "max-duration"}) {
        if (subject.optional_integer(length).value_or(jobs) < jobs)
            subject.refuse(length, fmt::format("is too short to share among --jobs {}", jobs));
    }
}

// Job 0 keeps the scenario's own seed.
scenario scenario_of_job(const scenario& subject, unsigned job) {
    const traffic::random_stream seeds(subject.integer("seed"), "job", job);
    return scenario(settings(subject.written()).set("seed", std::to_string(seeds.peek() >> 12)));
}

// The first job builds its switch after the fork, so that it shares no page with the others, and
// before they build theirs, so that bad input is refused, and a design compiled, only once.
struct jobs_at_start {
    jobs_at_start(const scenario& subject, unsigned jobs, const run_options& options)
        : team(jobs,
               {[&](unsigned job) { return scenario_of_job(subject, job); },
                [&](const scenario& own) { return make_simulation(own, options); }},
               options.interrupt),
          first(make_simulation(subject, options)) {}

    job_team team;
    std::unique_ptr<simulation> first;
};

// A run needs theory only where that finds an overload. So the jobs start while the solvers work,
// and there is no result here if theory would have steered them otherwise.
std::optional<result> measure_while_solving(const scenario& subject, unsigned jobs,
                                            const run_options& options, prediction& theory) {
    struct overruled {};
    jobs_at_start ready(subject, jobs, options);
    std::future<prediction> solving =
        std::async(std::launch::async, [&] { return predict(subject); });
    run_options watchful = options;
    watchful.on_progress = [&](const run_progress& now) {
        if (solving.valid() &&
            solving.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
            theory = solving.get();
        if (starts_overloaded(theory)) throw overruled{};
        if (options.on_progress) options.on_progress(now);
    };
    try {
        result measured = measure(subject, *ready.first, prediction{}, watchful, ready.team);
        if (solving.valid()) theory = solving.get();
        const bool differs = theory.stable.has_value() && theory.stable != measured.stable;
        if (measured.run->stopped == stop_reason::interrupted ||
            !(differs || starts_overloaded(theory))) {
            return measured;
        }
    } catch (const overruled&) {
    }
    return std::nullopt;
}

}  // namespace

result run_in_jobs(const scenario& subject, unsigned jobs, const run_options& options) {
    if (jobs == 1) return run(subject, options);
    refuse_what_cannot_be_split(subject, jobs, options);
    prediction theory;
    std::optional<result> measured = measure_while_solving(subject, jobs, options, theory);
    if (!measured) {
        jobs_at_start again(subject, jobs, options);
        measured = measure(subject, *again.first, theory, options, again.team);
    }
    replicate_if_needed(*measured, theory, options, jobs);
    judge(*measured, theory);
    return std::move(*measured);
}

}  // namespace crosspoint::tb
