#include "check/streams/performance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "check/batches.hpp"
#include "tb/run.hpp"

namespace crosspoint::check::streams {
namespace {

/// Of the saturation throughput: one load with little contention, and one with much.
constexpr double shares_of_saturation[] = {0.4, 0.7};
constexpr unsigned long_packet_beats = 16;

/// Of the throughput, which does not depend on the order in which an arbiter serves.
constexpr tolerance throughput_tolerance{0.001, 0.03};
/// Of the wait plus the cycle that a beat takes. Two kinds of round robin differ by about 1%.
constexpr tolerance delay_tolerance{0.03, 0.15};

tb::verdict verdict_on(const figure& design, const figure& reference, double scale,
                       const tolerance& allowed) {
    if (!std::isfinite(reference.value)) return tb::verdict::inconclusive;
    return allowed.judge(design.value - reference.value,
                         std::hypot(design.standard_error, reference.standard_error), scale);
}

class performance_meter {
public:
    performance_meter(const switch_terms& terms, stream_device& device,
                      const tb::fabric_claim& claim, const measuring_plan& plan,
                      const designs::lone_latency& latency)
        : terms_(terms),
          device_(device),
          claim_(claim),
          judges_(plan.judges),
          cycles_(std::max<std::uint64_t>(plan.cycles, 4000)),
          seed_(plan.seed),
          clock_(plan.clock),
          found_{latency, claim.variants.front()} {}

    std::optional<switch_performance> run() {
        const auto [saturation, is_exact] =
            theory_of(claim_.variants.front().keys.entries().contains("buffer")
                          ? keys_with(claim_.variants.front().keys, "load", "1")
                          : keys_with(claim_.variants.front().keys, "traffic", "saturated"),
                      "throughput");
        const double ideal = std::min(1.0, 1.0 * terms_.outputs / terms_.inputs);
        add_throughput({"saturated", "throughput", {}, saturation, is_exact, ideal},
                       {.cycles = cycles_ / 4}, terms_.inputs, claim_.fixes_saturation);
        const double carried = found_.measurements.front().design.value;
        if (terms_.has_in_last && terms_.max_packet > 1) add_packets();
        const std::uint64_t steady_cycles = std::max<std::uint64_t>(4096, cycles_ / 50);
        // Any switch that does not block inside carries all that its ports can here.
        const std::optional<figure> full =
            claim_.never_idles ? std::optional{figure{1}} : std::nullopt;
        add_throughput({"no contention", "throughput", {}, full, true, 1},
                       {.destinations = workload::pattern::permutation, .cycles = steady_cycles},
                       std::min(terms_.inputs, terms_.outputs), claim_.never_idles);
        if (terms_.outputs > 1) {
            add_throughput({"incast", "throughput", {}, full, true, 1},
                           {.destinations = workload::pattern::incast, .cycles = steady_cycles}, 1,
                           claim_.never_idles);
        }
        add_delays(judges_ ? saturation.value : std::min(saturation.value, carried));
        return is_sound_ ? std::optional{std::move(found_)} : std::nullopt;
    }

private:
    static tb::settings keys_with(tb::settings keys, const std::string& key, std::string value) {
        return keys.set(key, std::move(value));
    }

    /// The exact value if a solver has it, and else a simulation's, well ahead in precision.
    [[nodiscard]] std::pair<figure, bool> theory_of(tb::settings keys,
                                                    std::string_view metric) const {
        keys.set("engine", "fast").set("seed", std::to_string(seed_));
        keys.set("warmup", std::to_string(cycles_ / 10)).set("duration", std::to_string(cycles_));
        const tb::scenario subject{std::move(keys)};
        if (metric == "throughput" || claim_.fabric == "output") {
            const tb::prediction theory = tb::predict(subject);
            const tb::metric* solved = tb::find_metric(theory.metrics, metric);
            if (solved != nullptr && solved->expected &&
                solved->expected->kind == tb::oracle_kind::exact) {
                return {{solved->expected->value}, true};
            }
        }
        const tb::result simulated = tb::run(subject, *tb::make_simulation(subject), {});
        const tb::metric* measured = tb::find_metric(simulated.metrics, metric);
        if (measured == nullptr || !measured->simulated) {
            return {{std::numeric_limits<double>::infinity()}, false};
        }
        return {{measured->simulated->value, measured->simulated->standard_error}, false};
    }

    workload_result measure(workload traffic) {
        traffic.warm_up_cycles = 256 + 4 * found_.latency.most + traffic.cycles / 10;
        const std::optional<workload_result> result =
            run_workload(terms_, device_, traffic, seed_, clock_);
        is_sound_ &= result.has_value();
        return result.value_or(workload_result{});
    }

    void add_throughput(measurement row, const workload& traffic, unsigned ports, bool binds) {
        const figure total = measure(traffic).throughput;
        row.design = {total.value / ports, total.standard_error / ports};
        // Where nothing is random, any cycle that is lost is the switch's doing.
        if (traffic.destinations != workload::pattern::uniform) row.design.standard_error = 0;
        if (judges_ && binds && row.reference) {
            row.outcome =
                verdict_on(row.design, *row.reference, row.reference->value, throughput_tolerance);
        }
        found_.measurements.push_back(std::move(row));
    }

    // Whole packets of one length that start together contend just as single beats do.
    void add_packets() {
        const unsigned length = std::min(long_packet_beats, terms_.max_packet);
        measurement row = found_.measurements.front();
        row.workload = fmt::format("saturated, packets of {}", length);
        row.outcome = tb::verdict::unchecked;
        if (claim_.fabric != "fifo" || !terms_.promises[index_of(switch_property::packets_whole)]) {
            row.reference.reset();
        }
        add_throughput(std::move(row), {.packet_length = length, .cycles = cycles_ / 10},
                       terms_.inputs, false);
    }

    [[nodiscard]] double ideal_delay(double load) const {
        const tb::settings keys{{"fabric", "output"},
                                {"ports", std::to_string(terms_.inputs)},
                                {"outputs", std::to_string(terms_.outputs)},
                                {"load", fmt::to_string(load)}};
        return tb::solve(tb::scenario{keys}).at("delay").expected.value().value;
    }

    void add_delays(double saturation) {
        const double pipeline = found_.latency.mean;
        std::vector<std::pair<double, measurement>> measured;
        for (const double share : shares_of_saturation) {
            const double load = std::stod(fmt::format("{:.2g}", share * saturation));
            if (load <= 0) return;
            measured.emplace_back(
                load, measurement{.workload = fmt::format("load {}", load),
                                  .metric = "delay",
                                  .design = measure({.load = load, .cycles = cycles_ / 6}).delay,
                                  .ideal = ideal_delay(load) + pipeline});
        }
        if (!is_sound_) return;
        // The first variant with the best verdict counts.
        std::vector<measurement> shown;
        int least_misfit = std::numeric_limits<int>::max();
        for (const tb::fabric_claim::variant& variant : claim_.variants) {
            std::vector<measurement> rows = beside(variant, measured);
            int misfit = 0;
            for (const measurement& row : rows) {
                if (row.outcome == tb::verdict::inconclusive) misfit = std::max(misfit, 1);
                if (row.outcome == tb::verdict::fail) misfit = 2;
            }
            if (misfit >= least_misfit) continue;
            least_misfit = misfit;
            shown = std::move(rows);
            found_.reference = variant;
            if (misfit == 0) break;
        }
        found_.measurements.insert(found_.measurements.end(), shown.begin(), shown.end());
    }

    [[nodiscard]] std::vector<measurement> beside(
        const tb::fabric_claim::variant& variant,
        const std::vector<std::pair<double, measurement>>& by_load) const {
        std::vector<measurement> rows;
        for (const auto& [load, own] : by_load) {
            auto [delay, is_exact] =
                theory_of(keys_with(variant.keys, "load", fmt::to_string(load)), "delay");
            const double scale = delay.value + 1;
            delay.value += found_.latency.mean - claim_.pipeline_cycles;
            measurement& row = rows.emplace_back(own);
            row.reference = delay;
            row.reference_is_exact = is_exact;
            if (judges_) row.outcome = verdict_on(row.design, delay, scale, delay_tolerance);
        }
        return rows;
    }

    const switch_terms& terms_;
    stream_device& device_;
    const tb::fabric_claim& claim_;
    bool judges_;
    std::uint64_t cycles_;
    std::uint64_t seed_;
    time_limit* clock_;
    bool is_sound_ = true;
    switch_performance found_;
};

}  // namespace

std::optional<switch_performance> measure_performance(const switch_terms& terms,
                                                      stream_device& device,
                                                      const tb::fabric_claim& reference,
                                                      const measuring_plan& plan) {
    const auto latency = designs::measure_lone_latency(terms, device);
    if (!latency) return std::nullopt;
    return performance_meter{terms, device, reference, plan, *latency}.run();
}

}  // namespace crosspoint::check::streams
