#include "bench/calibrate/survey.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <set>

namespace crosspoint::tb {
namespace {

std::vector<grid_point> points_of(const std::vector<grid_axis>& axes) {
    std::vector<grid_point> points(1);
    for (const grid_axis& axis : axes) {
        std::vector<grid_point> longer;
        for (const grid_point& point : points) {
            for (const double line : axis.lines) longer.emplace_back(point).push_back(line);
        }
        points = std::move(longer);
    }
    return points;
}

measurements errors_at(const calibrated_model& model, const settings& written,
                       simulations& simulated) {
    measurements errors;
    try {
        const model_values values = model.solve(scenario(written));
        for (const auto& [name, seen] : simulated.of(written)) {
            if (!values.metrics.contains(name) || values.metrics.at(name) <= 0) continue;
            errors[name] = {std::log(seen.value / values.metrics.at(name)),
                            seen.standard_error / seen.value};
        }
    } catch (const analytical::solver_error& problem) {
        fmt::print(stderr, "no value for{}: {}\n", flags_of(written), problem.what());
    }
    return errors;
}

std::string coordinate_text(double value, const char* infinite) {
    return value == endless ? infinite : fmt::format("{}", value);
}

std::string percent(double share, const char* sign) {
    const double size = 100 * std::abs(share);
    return fmt::format("{}{:.{}f}%", share < 0 ? "−" : sign, size,
                       size < 1    ? 2
                       : size < 10 ? 1
                                   : 0);
}

// Of model / simulated − 1: the mean size, and the range.
std::string summary_of(const std::vector<const surveyed_point*>& points,
                       const std::string& metric) {
    std::vector<double> errors;
    double sum = 0;
    for (const surveyed_point* each : points) {
        if (!each->errors.contains(metric)) continue;
        sum += std::abs(errors.emplace_back(std::expm1(-each->errors.at(metric).value)));
    }
    if (errors.empty()) return "";
    const auto [least, most] = std::minmax_element(errors.begin(), errors.end());
    return fmt::format("{} ({} to {})", percent(sum / static_cast<double>(errors.size()), ""),
                       percent(*least, "+"), percent(*most, "+"));
}

}  // namespace

std::vector<surveyed_point> survey(const calibrated_model& model, simulations& simulated) {
    const std::vector<grid_point> points = points_of(model.axes);
    std::map<std::string, measurements> known;
    std::vector<surveyed_point> surveyed;
    for (std::size_t done = 0; done < points.size(); ++done) {
        if (done % 100 == 0) fmt::print(stderr, "{}: {} of {}\n", model.name, done, points.size());
        const std::optional<settings> written = model.scenario_at(points[done]);
        if (!written) continue;
        const std::string flags = flags_of(*written);
        if (!known.contains(flags)) known[flags] = errors_at(model, *written, simulated);
        surveyed.push_back({points[done], flags, known[flags]});
    }
    return surveyed;
}

std::string measurements_text(const calibrated_model& model,
                              const std::vector<surveyed_point>& points) {
    std::string text = fmt::format(
        "// Written by `calibrate {}`; see calibrated_model::measured.\n//", model.name);
    for (const grid_axis& axis : model.axes) text += fmt::format(" {},", axis.name);
    for (const std::string& metric : model.metrics) text += fmt::format(" {} ±,", metric);
    for (const surveyed_point& each : points) {
        if (each.errors.empty()) continue;
        text += '\n';
        for (const double at : each.point) text += coordinate_text(at, "endless") + ',';
        for (const std::string& metric : model.metrics) {
            const auto found = each.errors.find(metric);
            text += found == each.errors.end()
                        ? " unmeasured,0,"
                        : fmt::format(" {},{},", std::lround(1e4 * found->second.value),
                                      std::ceil(1e4 * found->second.standard_error));
        }
    }
    return text + '\n';
}

std::string accuracy_text(const calibrated_model& model,
                          const std::vector<surveyed_point>& points) {
    std::vector<std::string> metrics = model.metrics;
    std::erase(metrics, "queue_mean");  // Little's law ties it to the delay.
    std::string text = "| Scenarios | Count |";
    std::string rule = "|---|---|";
    for (const std::string& metric : metrics) {
        text += fmt::format(" `{}` |", metric);
        rule += "---|";
    }
    text += '\n' + rule + '\n';
    for (const accuracy_row& row : model.rows) {
        std::set<std::string> seen;
        std::vector<const surveyed_point*> covered;
        for (const surveyed_point& each : points) {
            if (!each.errors.empty() && row.covers(each.point) && seen.insert(each.flags).second)
                covered.push_back(&each);
        }
        text += fmt::format("| {} | {} |", row.label, covered.size());
        for (const std::string& metric : metrics)
            text += fmt::format(" {} |", summary_of(covered, metric));
        text += '\n';
    }
    text += "\nGrid:";
    for (const grid_axis& axis : model.axes) {
        text += ' ' + axis.name;
        for (const double line : axis.lines)
            text += fmt::format(" {},", coordinate_text(line, "unlimited"));
        text.back() = ';';
    }
    text.back() = '.';
    return text + '\n';
}

}  // namespace crosspoint::tb
