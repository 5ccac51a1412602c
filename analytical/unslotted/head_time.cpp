#include "analytical/unslotted/head_time.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace crosspoint::analytical::unslotted {
namespace {

long double total_weight(const std::vector<long double>& weights) {
    const long double sum = std::accumulate(weights.begin(), weights.end(), 0.0L);
    if (!std::isfinite(sum) || sum <= 0)
        throw too_large("the weights of this switch's states exceed the floating-point range");
    return sum;
}

std::vector<blocked_phase> blocked_phases(const std::vector<double>& found, double rate,
                                          unsigned planes, output_order order) {
    // Phases that rounding would not notice only cost time.
    const double negligible = 1e-17 * std::accumulate(found.begin(), found.end(), 0.0);
    std::size_t end = found.size();
    while (end > planes && found[end - 1] <= negligible) --end;

    const double release = planes * rate;
    std::vector<blocked_phase> phases;
    for (std::size_t heads = planes; heads < end; ++heads) {
        const auto waiting = static_cast<double>(heads - planes + 1);
        blocked_phase phase{.start = found[heads]};
        if (order == output_order::first_blocked) {
            (heads == planes ? phase.grant : phase.down) = release;
        } else {
            phase.grant = release / waiting;
            // If no head ever finds fewer, as with one saturated output, a rival is back at once.
            phase.down = found[heads - 1] > 0 ? release - phase.grant : 0;
            // The rate at which rivals must join for new heads to find this distribution.
            if (heads + 1 < end && found[heads] > 0)
                phase.up = release * found[heads + 1] / found[heads];
        }
        phases.push_back(phase);
    }
    return phases;
}

// Moment r solves −T m_r = r m_(r−1), and T is tridiagonal. Eliminating from the last phase leaves
// m[w] = constant[w] + (1 − escape[w]) m[w − 1].
std::vector<raw_moments> blocking_left(const std::vector<blocked_phase>& phases) {
    const std::size_t count = phases.size();
    std::vector<raw_moments> left(count, {1, 0, 0, 0});
    std::vector<double> constant(count + 1);
    std::vector<double> escape(count + 1);
    for (std::size_t order = 1; order <= 3; ++order) {
        for (std::size_t w = count; w-- > 0;) {
            const auto& phase = phases[w];
            const double away = phase.grant + phase.up * escape[w + 1];
            const double source = static_cast<double>(order) * left[w][order - 1];
            constant[w] = (source + phase.up * constant[w + 1]) / (away + phase.down);
            escape[w] = away / (away + phase.down);
        }
        for (std::size_t w = 0; w < count; ++w)
            left[w][order] = constant[w] + (w > 0 ? (1 - escape[w]) * left[w - 1][order] : 0);
    }
    return left;
}

void add_scaled(raw_moments& sum, double weight, const raw_moments& part) {
    for (std::size_t order = 0; order < sum.size(); ++order) sum[order] += weight * part[order];
}

}  // namespace

void add_output(head_view& view, double rate, double share,
                const std::vector<long double>& weights) {
    if (share == 0) return;
    const long double scale = share / total_weight(weights);
    auto& found = view[rate];
    found.resize(std::max(found.size(), weights.size()));
    for (std::size_t heads = 0; heads < weights.size(); ++heads)
        found[heads] += static_cast<double>(weights[heads] * scale);
}

double mean_stay(double rate, unsigned planes, const std::vector<long double>& weights) {
    long double releases = 0;
    for (std::size_t heads = planes; heads < weights.size(); ++heads)
        releases += weights[heads] * static_cast<long double>(heads - planes + 1);
    return (1 + static_cast<double>(releases / total_weight(weights)) / planes) / rate;
}

raw_moments moments_of_sum(const raw_moments& a, const raw_moments& b) {
    return {a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + 2 * a[1] * b[1] + a[0] * b[2],
            a[3] * b[0] + 3 * a[2] * b[1] + 3 * a[1] * b[2] + a[0] * b[3]};
}

raw_moments head_branch::transfer() const {
    return {1, 1 / rate, 2 / (rate * rate), 6 / (rate * rate * rate)};
}

head_time::head_time(const head_view& view, unsigned planes, output_order order) {
    // Slow bursts magnify any shortfall from a total probability of 1 by their time scale squared.
    double total_share = 0;
    for (const auto& [rate, found] : view)
        total_share = std::accumulate(found.begin(), found.end(), total_share);
    for (auto [rate, found] : view) {
        for (double& share : found) share /= total_share;
        head_branch& branch = branches.emplace_back();
        branch.rate = rate;
        for (std::size_t heads = 0; heads < planes && heads < found.size(); ++heads)
            branch.start_unblocked += found[heads];
        branch.blocked = blocked_phases(found, rate, planes, order);
        branch.blocking_left = blocking_left(branch.blocked);

        raw_moments wait{branch.start_unblocked, 0, 0, 0};
        for (std::size_t w = 0; w < branch.blocked.size(); ++w)
            add_scaled(wait, branch.blocked[w].start, branch.blocking_left[w]);
        add_scaled(blocking, 1, wait);
        add_scaled(total, 1, moments_of_sum(wait, branch.transfer()));
    }
}

std::size_t head_time::phases() const {
    std::size_t count = 0;
    for (const auto& branch : branches) count += 1 + branch.blocked.size();
    return count;
}

}  // namespace crosspoint::analytical::unslotted
