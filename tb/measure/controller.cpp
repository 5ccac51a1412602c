#include "tb/measure/controller.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "tb/measure/batched_run.hpp"
#include "tb/measure/estimator.hpp"
#include "tb/measure/job_team.hpp"
#include "tb/measure/overload.hpp"
#include "tb/measure/overloaded_parts.hpp"
#include "tb/measure/series_statistics.hpp"
#include "tb/measure/settling.hpp"
#include "tb/scenario/readings.hpp"

namespace crosspoint::tb {
namespace {

using ticks = std::uint64_t;

constexpr const char* partial_overload_note =
    "The switch is overloaded: some of its queues grow without limit, so it has no delay as a "
    "whole. `stable_delay` is that of all other cells.";

ticks to_ticks(double time) {
    return static_cast<ticks>(std::min(time, 1e15));
}

struct run_lengths {
    run_lengths(const scenario& subject, const measurement_plan& plan) {
        const ticks ports = std::max(subject.count("ports"), subject.count("outputs"));
        const ticks cost = slot_cost(subject);
        least_warmup = std::max({ticks{1024}, 4 * ports, to_ticks(32 * plan.traffic_memory)});
        least_duration = least_duration_of(subject);
        const ticks usual_cap = std::bit_ceil(std::max(ticks{1} << 18, (ticks{1} << 27) / cost));
        duration = subject.optional_integer("duration");
        warmup = subject.optional_integer("warmup");
        cap = duration.value_or(subject.optional_integer("max-duration")
                                    .value_or(plan.is_recording ? ticks{1} << 39 : usual_cap));
        warmup_cap = std::max(duration ? cap : cap / 2, ticks{1} << 14);
        claim_cap = duration || subject.has("max-duration") ? cap : 8 * cap;
        if (plan.is_recording) warmup = warmup.value_or(0);
    }

    std::optional<ticks> duration;
    std::optional<ticks> warmup;
    ticks least_warmup;
    ticks least_duration;
    ticks warmup_cap;
    ticks cap;
    ticks claim_cap;  // For a comparison that `cap` leaves open.
};

// The warm-up and the search for overload go by the first job's own series, which alone is in the
// order of time. Precision and estimates go by the series of all jobs.
class controller {
public:
    controller(const scenario& subject, simulation& model, const prediction& theory,
               const run_options& options, job_team& team)
        : subject_(subject),
          model_(model),
          plan_(model.plan()),
          theory_(theory),
          options_(options),
          team_(team),
          own_(subject, model, options.interrupt, [this] { show_progress(); }),
          series_(own_.series()),
          lengths_(subject, plan_),
          precision_(subject.real("precision")),
          controls_shorten_(subject.is("controls", "shorten")),
          overloaded_(starts_overloaded(theory) && !plan_.is_recording) {}

    void run(result& into) {
        watch_flows(false);
        warm_up();
        // A run that ends during its warm-up still shows what it saw, as unreliable.
        if (!ended_ || *ended_ == stop_reason::memory) measure_steady_state();
        if (watches_overload()) take_last_look_at_overload();
        run_record& record = into.run.emplace();
        record.warmup = discarded_;
        record.stopped = ended_.value_or(stop_reason::precision);
        into.stable = !overloaded_;
        const batch_series& measured = series_of_all_jobs();
        team_.dismiss(steady_, overloaded_);
        estimator(measured, plan_, steady_, overloaded_).report(into);
        model_.compare(measured, into);
        explain(into);
        team_.finish(own_, into);
    }

private:
    // Runs a fresh series until the limit, or until `is_done` says so at a checkpoint.
    template <class IsDone>
    bool run_phase(const job_team::stretch& bounds, IsDone is_done) {
        discarded_ += own_.elapsed();
        team_.restart(own_);
        elapsed_ = 0;
        ended_.reset();
        return continue_phase(bounds, is_done);
    }
    template <class IsDone>
    bool continue_phase(const job_team::stretch& bounds, IsDone is_done) {
        while (own_.elapsed() < team_.limit_of(0, bounds) && !ended_) {
            joined_.reset();
            others_ = team_.run_to_checkpoint(own_, bounds);
            elapsed_ = own_.elapsed() + (bounds.shares_limit ? others_.elapsed : 0);
            ended_ = std::max(own_.ended(), others_.ended);
            if (ended_ || !series_.at_checkpoint()) continue;
            look_at_flows();
            if (!ended_ && is_done()) return true;
        }
        return false;
    }

    const batch_series& series_of_all_jobs() {
        if (team_.size() == 1) return series_;
        if (!joined_) joined_ = team_.join_series(own_);
        return *joined_;
    }

    void show_progress() {
        progress_.done = own_.elapsed() * (progress_.warming_up ? 1 : team_.size());
        progress_.expected = std::max(progress_.expected, progress_.done);
        if (options_.on_progress) options_.on_progress(progress_);
    }

    void watch_flows(bool suspicious) {
        if (!plan_.flows) return;
        plan_.flows->watch(suspicious || overloaded_ || (plan_.duty && plan_.duty->is_in_doubt));
    }

    void look_at_flows() {
        if (!plan_.flows) return;
        // A recording would never drain.
        if (plan_.is_recording && own_.starved_queue()) ended_ = stop_reason::invariant;
        // The start of a phase is too short to overrule what the last one saw.
        constexpr double shortest_look = 1024;
        if (static_cast<double>(own_.elapsed()) < std::max(shortest_look, plan_.flows->time() / 2))
            return;
        watch_flows(watches_overload() && hints_at_overload(series_));
    }

    [[nodiscard]] bool a_part_grows() const {
        return plan_.flows && shows_overload(*plan_.flows, plan_);
    }

    [[nodiscard]] bool watches_overload() const {
        return plan_.can_overload && !plan_.is_recording && !overloaded_;
    }
    // One part cuts a run short only if the whole backlog would not show the overload before the
    // cap, and never a run of a given length. So no run's length depends on which sees it first.
    [[nodiscard]] bool only_a_part_will_show() const {
        return !lengths_.duration && a_part_grows() &&
               !will_show_overload(series_, plan_, 2 * static_cast<double>(lengths_.cap));
    }
    bool finds_overload() {
        if (!watches_overload()) return false;
        if (!shows_overload(series_, plan_) && !others_.shows_overload && !only_a_part_will_show())
            return false;
        overloaded_ = true;
        watch_flows(true);
        return true;
    }
    void take_last_look_at_overload() {
        const bool grows = a_part_grows();
        overloaded_ = grows || theory_.stable == false;
        // The warm-up waited for a backlog that cannot settle, which a rate does not need.
        if (grows && discarded_ >= lengths_.warmup_cap) steady_ = true;
    }

    void warm_up() {
        // An overloaded switch reaches its throughput only once no queue empties any more.
        const ticks settling = overloaded_ ? to_ticks(theory_.settling_time) : 0;
        ticks limit = lengths_.warmup_cap;
        if (lengths_.warmup) {
            limit = *lengths_.warmup;
        } else if (overloaded_) {
            const ticks wanted = std::max(lengths_.least_warmup, settling);
            limit = wanted <= limit ? wanted : std::max(limit / 16, ticks{1024});
        }
        const bool detects = !lengths_.warmup && !overloaded_;
        progress_ = {.warming_up = true, .expected = limit};
        const std::uint64_t backlog_limit = overloaded_ ? most_backlog / 2 : most_backlog * 5 / 6;
        const bool done = run_phase({.limit = limit, .backlog_limit = backlog_limit},
                                    [&] { return finds_overload() || (detects && has_settled()); });
        if (ended_ == stop_reason::memory) give_up_on_backlog();
        if (ended_) {
            steady_ = false;
        } else if (!done) {
            steady_ = detects ? has_no_trend() : elapsed_ >= settling;
        }
    }

    // Too many cells to go on. Unless theory knows better, that is an overload.
    void give_up_on_backlog() {
        if (watches_overload() && theory_.stable != true) overloaded_ = true;
    }

    [[nodiscard]] bool has_no_trend() const {
        return transient_length(series_.mean_backlogs()) <= series_.batches().size() / 4;
    }
    // All of the warm-up is discarded, so it is at least four times as long as the transient. A
    // random walk can look level too, but only while its batches are highly correlated.
    [[nodiscard]] bool has_settled() const {
        const std::vector<double> backlog = series_.mean_backlogs();
        return elapsed_ >= lengths_.least_warmup && has_no_trend() &&
               lag_one_correlation(std::span(backlog).subspan(backlog.size() / 2)) < 0.9;
    }

    void measure_steady_state() {
        const ticks limit = steady_ || lengths_.duration ? lengths_.cap : (lengths_.cap + 3) / 4;
        progress_ = {
            .warming_up = false,
            .expected = lengths_.duration ? limit : std::min(limit, lengths_.least_duration)};
        if (plan_.is_recording) progress_.expected = std::min(limit, to_ticks(plan_.recorded_time));
        const bool was_overloaded = overloaded_;
        const auto is_done = [&] {
            return finds_overload() || (stops_at_precision() && is_precise());
        };
        bool done = run_phase({limit, true, most_backlog}, is_done);
        while (!done && !ended_ && steady_ && lengths_.cap < lengths_.claim_cap &&
               claim_is_open()) {
            lengths_.cap *= 2;
            done = continue_phase({lengths_.cap, true, most_backlog}, is_done);
        }
        if (overloaded_ && !was_overloaded) return measure_steady_state();
        if (ended_ == stop_reason::memory) give_up_on_backlog();
        if (!done && !ended_) ended_ = lengths_.duration ? stop_reason::duration : stop_reason::cap;
    }

    // Whether a claim has not failed, but its delay could still be 5% off.
    bool claim_is_open() {
        const batch_series& measured = series_of_all_jobs();
        if (overloaded_ || model_.growth_wanted(measured, precision_, false) <= 1) return false;
        result trial{subject_};
        estimator(measured, plan_, true, false).report(trial);
        model_.compare(measured, trial);
        const metric* delay = find_metric(trial.metrics, "delay");
        if (delay == nullptr || !delay->paired) return false;
        const estimate& gap = delay->paired->difference;
        return std::abs(gap.value) + 3 * gap.standard_error > 0.04 * delay->paired->value;
    }

    [[nodiscard]] bool stops_at_precision() const {
        return overloaded_ || (!lengths_.duration && !plan_.is_recording);
    }

    bool is_precise() {
        if (elapsed_ < lengths_.least_duration) return false;
        const estimator so_far(series_of_all_jobs(), plan_, true, overloaded_);
        double growth = so_far.is_long_enough() ? 0 : 2;
        for (const metric_plan& each : plan_.metrics) {
            if (each.steers == steering::none || (overloaded_ && !each.is_rate)) continue;
            std::optional<estimate> found = so_far.ratio(each);
            if (!found) continue;
            if (controls_shorten_) found = so_far.controlled(each, *found).value_or(*found);
            growth = std::max(growth, growth_needed(*found, each.steers));
        }
        growth =
            std::max(growth, model_.growth_wanted(series_of_all_jobs(), precision_, overloaded_));
        if (!overloaded_) growth = std::max(growth, growth_for_rows(so_far));
        progress_.expected =
            std::min(lengths_.cap, to_ticks(growth * static_cast<double>(elapsed_)));
        // Stopping at the first lucky look would favour intervals that are too narrow, so once a
        // length is forecast, the run goes at least that far.
        const bool forecast_reached = elapsed_ >= forecast_;
        if (growth > 1 && forecast_reached) forecast_ = std::min(progress_.expected, 4 * elapsed_);
        return growth <= 1 && forecast_reached;
    }

    [[nodiscard]] double growth_for_rows(const estimator& so_far) const {
        double growth = 0;
        for (const breakdown_plan& table : plan_.breakdowns) {
            for (const breakdown_plan::row& row : table.rows) {
                for (const metric_plan& each : row.metrics) {
                    if (each.steers != steering::for_a_verdict) continue;
                    const auto found = so_far.ratio(each);
                    if (found) growth = std::max(growth, growth_needed(*found, each.steers));
                }
            }
        }
        return growth;
    }

    // How many times as long the run must be for this estimate.
    [[nodiscard]] double growth_needed(const estimate& found, steering steers) const {
        if (found.value == 0) return 0;
        const double width = (found.confidence.high - found.confidence.low) / (2 * found.value);
        const double growth = std::max(std::pow(width / precision_, 2), found.reliable ? 0.0 : 2.0);
        const double room = static_cast<double>(lengths_.cap) / static_cast<double>(elapsed_);
        if (steers == steering::always) return growth;
        if (steers == steering::within_reach && growth <= room) return growth;
        const double for_a_verdict = std::pow(width / (0.8 * widest_pass), 2);
        return for_a_verdict <= room ? for_a_verdict : 0;
    }

    void explain_overload(result& into) {
        overload_map found = plan_.flows ? map_overload(*plan_.flows) : overload_map{};
        into.notes.emplace_back(found.stable_delay ? partial_overload_note : overload_note);
        if (found.parts.empty()) return;
        into.notes.push_back(describe_overload(found));
        if (found.stable_delay) into.metrics.push_back({"stable_delay", found.stable_delay});
        const estimator rest(series_of_all_jobs(), plan_, true, true);
        rest.report_settled_rows("inputs", found.settled_inputs, into);
        rest.report_settled_rows("outputs", found.settled_outputs, into);
        into.overloaded = std::move(found.parts);
    }

    void explain(result& into) {
        if (overloaded_) {
            explain_overload(into);
        } else if (!steady_) {
            into.notes.emplace_back("The queues had not settled when the warm-up ended.");
        }
        const double needed = least_memories * plan_.traffic_memory;
        if (std::isinf(needed)) {
            into.notes.emplace_back(
                "The lines are full, so their backlogs never settle, and the intervals may be far "
                "too narrow.");
        } else if (plan_.traffic_memory > 1 && static_cast<double>(elapsed_) < needed) {
            into.notes.push_back(
                fmt::format("The traffic's slowest time scale is {:.3g}, so the intervals may be "
                            "far too narrow in a run shorter than {:.3g}.",
                            plan_.traffic_memory, needed));
        }
        if (ended_ == stop_reason::memory) {
            into.notes.push_back(fmt::format("Stopped at the limit of {} queued.", most_backlog));
        } else if (ended_ == stop_reason::cap) {
            into.notes.push_back(fmt::format(
                "Stopped after {}, short of {}; raise `max-duration` from {} to go on.", elapsed_,
                plan_.is_recording ? "the end of the traffic" : "the precision", lengths_.cap));
        }
    }

    const scenario& subject_;
    simulation& model_;
    const measurement_plan& plan_;
    const prediction& theory_;
    const run_options& options_;
    job_team& team_;
    batched_run own_;
    const batch_series& series_;  // Of `own_`.
    run_lengths lengths_;
    double precision_;
    bool controls_shorten_;
    bool overloaded_;
    bool steady_ = true;
    job_team::progress others_;
    std::optional<batch_series> joined_;
    ticks elapsed_ = 0;  // In this phase: by each job in the warm-up, and then by all together.
    ticks discarded_ = 0;
    ticks forecast_ = 0;
    std::optional<stop_reason> ended_;
    run_progress progress_;
};

}  // namespace

std::uint64_t least_duration_of(const scenario& subject) {
    return std::max(ticks{4096}, (ticks{1} << 20) / slot_cost(subject));
}

result measure(const scenario& subject, simulation& model, const prediction& theory,
               const run_options& options) {
    job_team alone;
    return measure(subject, model, theory, options, alone);
}

result measure(const scenario& subject, simulation& model, const prediction& theory,
               const run_options& options, job_team& team) {
    result measured{subject};
    controller(subject, model, theory, options, team).run(measured);
    add_readings_and_units(measured);
    return measured;
}

}  // namespace crosspoint::tb
