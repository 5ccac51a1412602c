#include "bench/calibrate/samples.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <optional>
#include <span>
#include <vector>

#include "tb/bands/sampled_models.hpp"

namespace crosspoint::tb {
namespace {

std::string sample_error(const measurements& seen, const std::string& metric, double modelled) {
    const auto found = seen.find(metric);
    if (found == seen.end() || !(modelled > 0)) return " none,0,";
    const auto [value, error] = found->second;
    return fmt::format(" {},{},", std::lround(1e3 * std::log(value / modelled)),
                       std::ceil(1e3 * error / value));
}

std::optional<placed_solution> solve_sample(const sampled_model& model, const scenario& subject) {
    if (model.solve_placed != nullptr) return model.solve_placed(subject);
    const analytical::tagged::crossbar_result solved = model.solve(subject, 1);
    if (!solved.stable) return std::nullopt;
    return placed_solution{solved.delay, solved.loss, likeness_of(subject, solved)};
}

struct band_record {
    std::vector<double> errors;  ///< Their sizes, where the band is narrow.
    int outside = 0;             ///< Of any band, by more than the sample's own error.
};

// Each sample against the band that the others give it.
band_record leave_each_out(const sampled_model& model, sampled_metric metric) {
    constexpr std::size_t width = sampled_model::row_width;
    std::vector<float> rows(model.measured.begin(), model.measured.end());
    sampled_model others = model;
    band_record record;
    for (std::size_t start = 0; start + width <= rows.size(); start += width) {
        const std::span<float> first(rows.data(), width);
        if (start > 0) std::swap_ranges(first.begin(), first.end(), &rows[start]);
        others.measured = std::span(rows).subspan(width);
        likeness place;
        std::copy_n(first.begin(), likeness::traits, place.values.begin());
        const std::optional<interval> band = band_near(others, place, metric);
        const double error = first[sampled_model::column_of(metric)] / 1e3;
        if (!band || std::isnan(error)) continue;
        const double noise = 2e-3 * first[sampled_model::column_of(metric) + 1];
        record.outside +=
            error + noise < std::log(band->low) || error - noise > std::log(band->high);
        if (band->high <= 1.5 * band->low) record.errors.push_back(std::abs(std::expm1(-error)));
    }
    std::sort(record.errors.begin(), record.errors.end());
    return record;
}

std::string band_cells(const band_record& record) {
    const std::vector<double>& errors = record.errors;
    if (errors.empty()) return fmt::format(" 0 | | {} |", record.outside);
    return fmt::format(" {} | {:.1f}%, {:.0f}% | {} |", errors.size(),
                       100 * errors[errors.size() / 2], 100 * errors.back(), record.outside);
}

}  // namespace

std::string measure_samples(const sampled_model& model, simulations& simulated) {
    std::string text = fmt::format(
        "// Written by `calibrate {}`; see sampled_model::measured and likeness.\n", model.name);
    constexpr double measurable_loss = 3e-4;
    const unsigned all = model.samples + model.lossy_samples;
    for (unsigned index = 0; index < all; ++index) {
        if (index % 200 == 0) fmt::print(stderr, "{}: {} of {}\n", model.name, index, all);
        const bool is_lossy = index >= model.samples;
        const settings written =
            is_lossy ? model.lossy_sample(index - model.samples) : model.sample(index);
        const scenario subject(written);
        try {
            const std::optional<placed_solution> solved = solve_sample(model, subject);
            if (!solved || (is_lossy && solved->loss < measurable_loss)) continue;
            for (const double trait : solved->place.values)
                text += fmt::format("{},", std::lround(trait));
            const measurements& seen = simulated.of(written);
            text += sample_error(seen, "delay", solved->delay) +
                    sample_error(seen, "loss", solved->loss) + '\n';
        } catch (const analytical::solver_error& problem) {
            fmt::print(stderr, "no value for{}: {}\n", flags_of(written), problem.what());
        }
    }
    return text;
}

std::string samples_table(const std::vector<sampled_model>& models) {
    std::string text =
        "| Switch | Name | Stable samples | Narrow `delay` bands | Median, worst error | Outside "
        "| Narrow `loss` bands | Median, worst error | Outside |\n"
        "|---|---|---|---|---|---|---|---|---|\n";
    for (const sampled_model& model : models) {
        text += fmt::format("| {} | `{}` | {} |{}{}\n", model.label, model.name,
                            model.measured.size() / sampled_model::row_width,
                            band_cells(leave_each_out(model, sampled_metric::delay)),
                            band_cells(leave_each_out(model, sampled_metric::loss)));
    }
    return text;
}

}  // namespace crosspoint::tb
