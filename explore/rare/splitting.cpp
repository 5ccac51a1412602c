#include "explore/rare/splitting.hpp"

#include <fmt/core.h>

#include "explore/rare/loss_tally.hpp"
#include "explore/rare/pilot.hpp"
#include "explore/rare/split_estimates.hpp"
#include "tb/measure/controller.hpp"
#include "tb/measure/series_statistics.hpp"
#include "tb/run.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/verdict/judge.hpp"

namespace crosspoint::explore {
namespace {

constexpr double work_of_one_effort = 1e9;
constexpr double pilot_share = 0.3;
constexpr double negligible_loss = 1e-30;
constexpr std::uint64_t most_backlog_to_copy = 1'000'000;

double precision_of(const tb::scenario& subject) {
    return subject.given("precision") ? subject.real("precision") : default_rare_precision;
}

class splitting_run {
public:
    splitting_run(const tb::result& ordinary, const rare_options& options,
                  std::optional<double> limit)
        : subject_(ordinary.subject),
          ordinary_loss_(*ordinary.at("loss").simulated),
          options_(options),
          limit_(limit),
          negligible_(limit ? std::max(negligible_loss, *limit / 1000) : negligible_loss),
          budget_(options.effort * work_of_one_effort),
          main_(subject_),
          stream_(subject_.integer("seed"), "splitting", 0),
          work_{.interrupt = options.run.interrupt} {
        const tb::run_record& record = *ordinary.run;
        while (main_.slot() < std::max<std::uint64_t>(record.warmup, 1) && !work_.interrupted()) {
            main_.advance({}, [](const tb::slot_events&) {});
        }
        learn(ordinary);
    }

    void measure(tb::result& into) {
        loss_tally tally(subject_, main_, guides_, step_);
        tb::measurement_plan plan = tally.plan();
        plan.traffic_memory = main_.traffic_memory();
        restart walk(main_, std::span(guides_), step_, stream_, work_, tally);
        // The last batch is finished even past the budget: dropping it would favour small families.
        work_.limit = 1.5 * budget_;
        bool complete = true;
        bool settled = false;
        while (!settled && complete && work_.spent < budget_) {
            for (std::uint64_t left = series_.next_length(); left > 0 && complete; --left) {
                complete = walk.advance();
            }
            if (complete) series_.add(tally.collect());
            show_progress();
            settled = complete && series_.at_checkpoint() && is_settled(plan);
        }
        split_estimates(series_, plan, complete || work_.interrupted()).report(into);
        explain(into, walk.highest_level(), settled);
    }

private:
    void learn(const tb::result& ordinary) {
        const double load = static_cast<double>(ordinary.run->counts.offered) /
                            static_cast<double>(ordinary.run->warmup + ordinary.run->duration);
        const double delay = ordinary.at("delay").simulated.value_or(tb::estimate{}).value;
        for (unsigned stage = 0; main_.bank(stage).exists(); ++stage) {
            if (main_.bank(stage).capacity >= std::numeric_limits<std::uint32_t>::max()) continue;
            guides_.push_back({survey(main_, stage, load)});
        }
        if (guides_.empty()) subject_.refuse("fabric", "does not show its buffers to --rare");
        const auto banks = static_cast<double>(guides_.size());
        step_.slots = std::numeric_limits<unsigned>::max();
        for (guide& bank : guides_) {
            const pace own =
                learn_importance(bank, main_, stream_, work_,
                                 {pilot_share * budget_ / banks, negligible_ * load, delay});
            bank.rule.scale /= banks;
            step_ = {std::min(step_.inputs, own.inputs), std::min(step_.slots, own.slots)};
            show_progress();
        }
    }

    // Stopping at the first lucky look would favour intervals that are too narrow, so the look
    // before must have come close as well.
    bool is_settled(const tb::measurement_plan& plan) {
        const tb::estimate loss = split_estimates(series_, plan, true).loss(ordinary_loss_);
        const double shortfall = relative_width(loss) / precision_of(subject_);
        const bool is_plain = (loss.value == 0 && loss.confidence.high < 1000 * negligible_) ||
                              (limit_ && is_clear_of(loss, *limit_));
        const bool was_close = std::exchange(is_close_, is_plain || shortfall <= 1.25);
        return was_close && (is_plain || (shortfall <= 1 && !limit_));
    }

    void show_progress() const {
        if (options_.on_splitting) options_.on_splitting(std::min(1.0, work_.spent / budget_));
    }

    void explain(tb::result& into, double highest_level, bool settled) const {
        into.figures["splitting_slots"] = static_cast<double>(work_.slots);
        into.figures["splitting_copies"] = static_cast<double>(work_.branches);
        into.figures["splitting_factor"] = highest_level;
        into.notes.emplace_back(
            "The loss is from multilevel splitting; counts, ports and the other metrics are from "
            "an ordinary run.");
        if (work_.interrupted()) {
            into.run->stopped = tb::stop_reason::interrupted;
        } else if (!settled) {
            into.notes.push_back(fmt::format(
                "Splitting stopped short of the precision; raise `--effort` from {} to go on.",
                options_.effort));
        }
    }

    tb::scenario subject_;
    tb::estimate ordinary_loss_;
    const rare_options& options_;
    std::optional<double> limit_;
    double negligible_;
    double budget_;
    trajectory main_;
    traffic::random_stream stream_;
    effort work_;
    std::vector<guide> guides_;
    pace step_;
    tb::batch_series series_;
    bool is_close_ = false;
};

// Empty if there is nothing against it.
std::string reason_not_to_split(const tb::result& ordinary) {
    const tb::run_record& record = *ordinary.run;
    if (ordinary.stable == false) return "the switch is overloaded";
    if (record.stopped > tb::stop_reason::cap) return "the ordinary run was cut short";
    if (record.counts.queued > most_backlog_to_copy) return "the switch holds too many cells";
    const tb::metric* const loss = tb::find_metric(ordinary.metrics, "loss");
    if (loss == nullptr || !loss->simulated) return "no cell was offered";
    if (relative_width(*loss->simulated) <= precision_of(ordinary.subject)) {
        return "an ordinary run sees enough losses";
    }
    return {};
}

}  // namespace

std::optional<splitting_obstacle> obstacle_to_splitting(const tb::scenario& subject) {
    if (tb::fabric_of(subject).slotted == nullptr) return {{"fabric", "must be a slotted one"}};
    if (!subject.has("buffer") && !subject.has("output-buffer") && !subject.has("queue-limit")) {
        return {{"buffer", "must be finite, or nothing is lost"}};
    }
    if (subject.has("element")) return {{"fabric", "must have one stage"}};
    if (tb::has_backpressure(subject))
        return {{"flow-control", "must be drop, or nothing is lost"}};
    if (tb::has_stalls(subject))
        return {{"output-ready", "must be 1, since sinks are not sampled"}};
    for (const char* key : {"scheduler-file", "arbiter-file"}) {
        if (subject.has(key)) return {{key, "names a design whose state cannot be copied"}};
    }
    if (subject.has("frame") || subject.has("trace") || subject.is("traffic", "saturated")) {
        return {{"traffic", fmt::format("must have random arrivals in every slot, which {} lacks",
                                        subject.text("traffic"))}};
    }
    return std::nullopt;
}

bool is_clear_of(const tb::estimate& found, double limit) {
    if (!found.reliable) return false;
    // Such an interval is a limit that already assumes the worst.
    if (found.sparse && found.value < found.ceiling / 2) return found.confidence.high < limit;
    constexpr double doubt = 0.002;
    const double reach =
        tb::student_quantile(doubt, found.degrees_of_freedom) * found.standard_error;
    const double gap = found.value > 0 && limit > 0 ? found.value * std::log(limit / found.value)
                                                    : limit - found.value;
    return std::abs(gap) > reach + found.step;
}

bool refine_losses(tb::result& measured, const rare_options& options, std::optional<double> limit) {
    if (const std::string reason = reason_not_to_split(measured); !reason.empty()) {
        measured.notes.push_back(fmt::format("Splitting was not used: {}.", reason));
        return false;
    }
    splitting_run(measured, options, limit).measure(measured);
    return true;
}

void require_valid(const rare_options& options) {
    if (options.effort > 0 && std::isfinite(options.effort)) return;
    throw std::invalid_argument("the effort must be positive and finite");
}

tb::result run_rare(const tb::scenario& subject, const rare_options& options) {
    if (const auto obstacle = obstacle_to_splitting(subject)) {
        subject.refuse(obstacle->key, obstacle->problem + "; --rare cannot work here");
    }
    require_valid(options);
    auto model = tb::make_simulation(subject, options.run);
    const tb::prediction theory = tb::predict(subject);
    tb::result measured = tb::measure(subject, *model, theory, options.run);
    model.reset();
    refine_losses(measured, options);
    tb::judge(measured, theory);
    return measured;
}

}  // namespace crosspoint::explore
