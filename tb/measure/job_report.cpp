#include "tb/measure/job_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace crosspoint::tb {
namespace {

using job_reports = std::vector<job_report>;

double share_of_time(const job_report& job, const result& pooled) {
    return static_cast<double>(job.measured.duration) / static_cast<double>(pooled.run->duration);
}

void pool_records(run_record& record, const job_reports& all) {
    record.digest = record.duration = 0;
    record.counts = {};
    record.invariants.clear();
    record.replications = static_cast<unsigned>(all.size());
    for (std::size_t number = 0; number < all.size(); ++number) {
        const job_report& job = all[number];
        record.digest += job.digest;
        record.duration += job.measured.duration;
        for (const auto count : {&cell_counts::offered, &cell_counts::delivered, &cell_counts::lost,
                                 &cell_counts::queued}) {
            record.counts.*count += job.counts.*count;
        }
        for (const auto& checked : job.invariants) {
            auto known =
                std::find_if(record.invariants.begin(), record.invariants.end(),
                             [&](const invariant& each) { return each.name == checked.first; });
            if (known == record.invariants.end())
                known = record.invariants.insert(known, {checked.first});
            if (known->violation.empty() && !checked.second.empty())
                known->violation = fmt::format("job {}, {}", number + 1, checked.second);
        }
    }
}

// Those that follow from the estimates, such as fairness, are of all jobs already.
void pool_peaks(job_report::figure_map& pooled, const job_report::figure_map& own) {
    for (const auto& [name, value] : own) {
        if (name.ends_with("_max") || name.ends_with("_peak"))
            pooled[name] = std::max(pooled[name], value);
    }
}

void pool_delay_deviation(result& pooled, const job_reports& all) {
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (const job_report& job : all) {
        const auto deviation = job.figures.find("delay_deviation");
        const job_report::totals& own = job.measured;
        if (deviation == job.figures.end() || own.delivered == 0) continue;
        count += own.delivered;
        sum += own.delay;
        squares +=
            own.delivered * std::pow(deviation->second, 2) + own.delay * own.delay / own.delivered;
    }
    if (count == 0) return;
    pooled.figures["delay_deviation"] =
        std::sqrt(std::max(0.0, squares / count - std::pow(sum / count, 2)));
}

// It bounds the pooled delay only if it bounds that of every job.
void pool_shadow_delay(result& pooled, const job_reports& all) {
    pooled.figures.erase(shadow_delay_figure);
    double arrivals = 0;
    double area = 0;
    for (const job_report& job : all) {
        const auto delay = job.figures.find(shadow_delay_figure);
        if (delay == job.figures.end()) return;
        arrivals += job.measured.offered;
        area += job.measured.offered * delay->second;
    }
    pooled.figures[shadow_delay_figure] = area / arrivals;
}

void pool_row_figures(result& pooled, const job_reports& all) {
    std::size_t place = 0;
    for (breakdown& table : pooled.breakdowns) {
        for (breakdown::row& row : table.rows) {
            row.figures.erase("queue_mean");
            for (const job_report& job : all) {
                if (place >= job.row_figures.size()) continue;
                const job_report::figure_map& own = job.row_figures[place];
                pool_peaks(row.figures, own);
                if (const auto mean = own.find("queue_mean"); mean != own.end())
                    row.figures["queue_mean"] += share_of_time(job, pooled) * mean->second;
            }
            ++place;
        }
    }
}

void pool_queue_lengths(result& pooled, const job_reports& all) {
    const auto lengths = pooled.simulated_distributions.find("queue");
    if (lengths == pooled.simulated_distributions.end()) return;
    std::vector<double> shares;
    double seen = 0;
    for (const job_report& job : all) {
        if (job.queue_lengths.empty()) continue;
        seen += share_of_time(job, pooled);
        shares.resize(std::max(shares.size(), job.queue_lengths.size()));
        for (std::size_t length = 0; length < job.queue_lengths.size(); ++length)
            shares[length] += share_of_time(job, pooled) * job.queue_lengths[length];
    }
    for (double& share : shares) share /= seen;
    lengths->second.probabilities = std::move(shares);
}

// A delay weighs as much as was delivered, and a loss as much as ended either way.
double pooled_pair(const result& pooled, const job_reports& all, const std::string& name,
                   std::size_t row, std::size_t column) {
    double weights = 0;
    double sum = 0;
    for (const job_report& job : all) {
        if (!job.pairs.contains(name)) continue;
        const double value = job.pairs.at(name)[row][column];
        if (std::isnan(value)) continue;
        const auto time = static_cast<double>(job.measured.duration);
        const double delivered = time * job.pairs.at("throughput")[row][column];
        // Where all was lost the table does not tell how much that was, but it was one at least.
        const double ended = value < 1 ? delivered / (1 - value) : 1;
        const double weight = name == "throughput" ? share_of_time(job, pooled)
                              : name == "delay"    ? delivered
                                                   : ended;
        weights += weight;
        sum += weight * value;
    }
    return sum / weights;
}

void pool_pairs(result& pooled, const job_reports& all) {
    if (!pooled.pairs) return;
    for (auto& [name, rows] : pooled.pairs->metrics) {
        for (std::size_t row = 0; row < rows.size(); ++row) {
            for (std::size_t column = 0; column < rows[row].size(); ++column)
                rows[row][column] = pooled_pair(pooled, all, name, row, column);
        }
    }
}

job_report::totals totals_of_job(const batched_run& run) {
    const auto total = [&](std::size_t sum) {
        const std::vector<double> values = run.series().sums(sum);
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    job_report::totals found{run.elapsed(), total(offered_sum)};
    for (const metric_plan& each : run.model().plan().metrics) {
        if (each.name != "delay") continue;
        found.delivered = total(each.denominator);
        found.delay = each.scale * total(each.numerator);
    }
    return found;
}

}  // namespace

job_report report_of_job(const batched_run& run, const result& finished) {
    job_report report{.measured = totals_of_job(run),
                      .digest = finished.run->digest,
                      .counts = finished.run->counts,
                      .figures = finished.figures};
    for (const invariant& each : finished.run->invariants)
        report.invariants.emplace_back(each.name, each.violation);
    for (const breakdown& table : finished.breakdowns) {
        for (const breakdown::row& row : table.rows) report.row_figures.push_back(row.figures);
    }
    while (!report.row_figures.empty() && report.row_figures.back().empty())
        report.row_figures.pop_back();
    if (finished.simulated_distributions.contains("queue"))
        report.queue_lengths = finished.simulated_distributions.at("queue").probabilities;
    if (finished.pairs) report.pairs = finished.pairs->metrics;
    return report;
}

void pool_job_reports(result& first, const std::vector<job_report>& all) {
    pool_records(*first.run, all);
    for (const job_report& job : all) pool_peaks(first.figures, job.figures);
    pool_delay_deviation(first, all);
    pool_shadow_delay(first, all);
    pool_row_figures(first, all);
    pool_queue_lengths(first, all);
    pool_pairs(first, all);
    first.notes.push_back(fmt::format(
        "{} jobs shared the measured time, each after a warm-up of its own.", all.size()));
}

}  // namespace crosspoint::tb
