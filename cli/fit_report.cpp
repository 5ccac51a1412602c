#include "cli/fit_report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "cli/columns.hpp"
#include "cli/fit_poisson.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::cli {
namespace {

using json = nlohmann::ordered_json;

struct padding_row {
    std::uint32_t header = 0;
    traffic::padding_overhead overhead;
    bool is_best = false;
};

// For each header, the cell sizes asked for and the best one, in ascending order.
std::vector<padding_row> padding_rows(const fit_report& report) {
    const traffic::length_distribution& lengths = report.fit.summary.lengths;
    std::vector<padding_row> rows;
    for (const std::uint32_t header : report.header_sizes) {
        const std::uint32_t best = lengths.best_cell(header).cell_bytes;
        std::vector<std::uint32_t> sizes = report.cell_sizes;
        sizes.push_back(best);
        std::sort(sizes.begin(), sizes.end());
        sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
        for (const std::uint32_t size : sizes)
            rows.push_back({header, lengths.padding(size, header), size == best});
    }
    return rows;
}

json or_null(std::optional<double> value) {
    return value ? json(*value) : json();
}

json figures_of(const traffic::trace_fit& fit) {
    const traffic::length_distribution& lengths = fit.summary.lengths;
    return {{"packets", lengths.packets()},
            {"bytes", lengths.bytes()},
            {"seconds", fit.summary.seconds},
            {"rate", or_null(fit.rate)},
            {"bit_rate", or_null(fit.bit_rate)},
            {"load", fit.load},
            {"window", or_null(fit.window_seconds)},
            {"correlation", or_null(fit.correlation)},
            {"hurst", fit.hurst ? json(fit.hurst->hurst) : json()},
            {"hurst_shortest_block", fit.hurst ? json(fit.hurst->shortest_block) : json()},
            {"hurst_longest_block", fit.hurst ? json(fit.hurst->longest_block) : json()},
            {"length_mean", lengths.mean()},
            {"length_deviation", lengths.deviation()},
            {"length_min", lengths.entries().front().bytes},
            {"length_median", lengths.quantile(0.5)},
            {"length_max", lengths.entries().back().bytes}};
}

json figures_of(const padding_row& row) {
    return {{"header", row.header},
            {"cell_size", row.overhead.cell_bytes},
            {"overhead_mean", row.overhead.mean_bytes},
            {"overhead_deviation", row.overhead.deviation_bytes},
            {"speedup", row.overhead.speedup},
            {"best", row.is_best}};
}

std::vector<text_row> summary_rows(const traffic::trace_fit& fit) {
    const traffic::length_distribution& lengths = fit.summary.lengths;
    const double window = fit.window_seconds.value_or(0);
    const std::string too_short = "unknown: the trace is too short or too regular";
    return {
        {"packets", std::to_string(lengths.packets())},
        {"bytes", std::to_string(lengths.bytes())},
        {"duration", fmt::format("{:.10g} s", fit.summary.seconds)},
        {"rate", fit.rate ? fmt::format("{:.6g} packets/s, {:.6g} bits/s", *fit.rate,
                                        fit.bit_rate.value_or(0))
                          : too_short},
        {"correlation", fit.correlation ? fmt::format("{:.3f} at lag 1, in windows of {:.4g} s",
                                                      *fit.correlation, window)
                                        : too_short},
        {"hurst", fit.hurst ? fmt::format("{:.3f} by variance and time, over {:.3g} to {:.3g} s",
                                          fit.hurst->hurst, window * fit.hurst->shortest_block,
                                          window * fit.hurst->longest_block)
                            : too_short},
        {"length",
         fmt::format("mean {:.1f}, standard deviation {:.1f}, min {}, median {}, max {} bytes",
                     lengths.mean(), lengths.deviation(), lengths.entries().front().bytes,
                     lengths.quantile(0.5), lengths.entries().back().bytes)}};
}

}  // namespace

std::string to_table(const fit_report& report) {
    std::vector<text_row> padding{{"header", "cell size", "overhead", "deviation", "speedup", ""}};
    for (const auto& [header, overhead, is_best] : padding_rows(report)) {
        padding.push_back({std::to_string(header), std::to_string(overhead.cell_bytes),
                           fmt::format("{:.1f}", overhead.mean_bytes),
                           fmt::format("{:.1f}", overhead.deviation_bytes),
                           fmt::format("{:.3f}", overhead.speedup), is_best ? "best" : ""});
    }
    std::string reading;
    for (const std::string& statement : report.fit.summary.statements) {
        reading += "  " + printable(statement) + '\n';
    }
    return fmt::format("{}\n{}\n{}\n{}Cutting into cells adds, in bytes a packet:\n{}",
                       printable(report.trace.string()), reading,
                       in_columns(summary_rows(report.fit)), poisson_table(report.fit.gaps),
                       in_columns(padding));
}

std::string to_json(const fit_report& report) {
    json document{{"schema", tb::schema_version}, {"trace", report.trace.string()}};
    document.update(figures_of(report.fit));
    for (const padding_row& row : padding_rows(report))
        document["padding"].push_back(figures_of(row));
    document["readings"] = json::array({{{"key", "trace"},
                                         {"file", report.trace.string()},
                                         {"statements", report.fit.summary.statements}}});
    document["poisson_tests"] = poisson_json(report.fit.gaps);
    document["warnings"] = report.warnings;
    return tb::print_json(document);
}

std::string to_csv(const fit_report& report) {
    json fields = figures_of(report.fit);
    std::string names;
    std::string rows;
    for (const padding_row& row : padding_rows(report)) {
        fields.update(figures_of(row));
        names.clear();
        for (const auto& field : fields.items()) {
            names += field.key() + ',';
            rows += (field.value().is_null() ? "" : field.value().dump()) + ',';
        }
        names.back() = rows.back() = '\n';
    }
    return names + rows;
}

}  // namespace crosspoint::cli
