// The queue moves by its phase's senders less the channels. Levels are eliminated from the top.
// Each state keeps one row: where it first lands below the present level, and the rewards that it
// collects until then. Landings below 0 regenerate the queue, so means are ratios of rewards, and
// no level is stored.

#include "analytical/multichannel/bursty_group.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "analytical/arguments.hpp"
#include "analytical/multichannel/line_phases.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;
using row_matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr auto bursty_name = "the queue of these packet lines";

enum reward : Index { slots, lengths, squared_lengths, lost_cells, rewards };

class level_descent {
public:
    level_descent(const line_phases& lines, int channels)
        : lines_(lines), channels_(channels), size_(std::ssize(lines.senders)) {
        // The phases that can land d levels below are a prefix, those with at most c − d senders.
        for (int depth = 1; depth <= channels; ++depth) {
            landing_starts_.push_back(landings_);
            landings_ += up_to(channels - depth);
        }
        landing_starts_.push_back(landings_);
        landing_mass_.resize(landings_);
        for (int depth = 0; depth < channels; ++depth)
            landing_mass_.segment(landing_starts_[depth], width(depth)) =
                lines.mass.head(width(depth));
        Index rows = 0;
        for (Index phase = 0; phase < size_; ++phase) {
            above_starts_.push_back(rows);
            rows += std::max<Index>(0, rise(phase));
        }
        above_ = row_matrix::Zero(rows, landings_ + rewards);
    }

    [[nodiscard]] double operations_a_level() const {
        return 2.0 * static_cast<double>((size_ * size_ + above_.rows() * width(0)) *
                                         (above_.cols() + up_to(channels_)));
    }

    /// The mean of each reward in a slot.
    Eigen::RowVectorXd solve(std::int64_t buffer) {
        row_matrix rows = top_level(buffer);
        for (std::int64_t level = buffer; level-- > 0;) rows = lower_level(level);
        const Index falling = width(0);
        Eigen::MatrixXd balance = Eigen::MatrixXd::Identity(falling, falling);
        for (int depth = 0; depth < channels_; ++depth)
            balance.leftCols(width(depth)) -=
                rows.block(0, landing_starts_[depth], falling, width(depth));
        balance.col(0) = lines_.mass.head(falling);
        const Eigen::RowVectorXd sums =
            balance.partialPivLu().inverse().row(0) * rows.topRightCorner(falling, rewards);
        if (!sums.allFinite()) throw too_large(fmt::format("{} is never empty", bursty_name));
        return sums / sums[slots];
    }

private:
    [[nodiscard]] Index up_to(int senders) const {
        return std::upper_bound(lines_.senders.begin(), lines_.senders.end(), senders) -
               lines_.senders.begin();
    }
    [[nodiscard]] Index width(int depth) const {
        return landing_starts_[depth + 1] - landing_starts_[depth];
    }
    [[nodiscard]] Index rise(Index phase) const { return lines_.senders[phase] - channels_; }
    // A rising phase is needed again only `rise` levels down, so its rows form a ring.
    auto above(Index phase, std::int64_t level) {
        return above_.row(above_starts_[phase] + level % rise(phase));
    }

    // A row for each next phase: first its `unknown` states of this level, then the usual columns.
    [[nodiscard]] row_matrix direct_moves(Index unknown) const {
        row_matrix next = row_matrix::Zero(size_, unknown + above_.cols());
        for (Index phase = 0; phase < unknown; ++phase)
            next(phase,
                 rise(phase) < 0 ? unknown + landing_starts_[-rise(phase) - 1] + phase : phase) = 1;
        return next;
    }

    // As in the elimination of Grassmann, Taksar and Heyman, a pivot is the mass that leaves, so
    // that a queue which seldom falls loses no digits.
    [[nodiscard]] row_matrix eliminate(const row_matrix& next, Index unknown,
                                       std::int64_t level) const {
        row_matrix rows = lines_.moves * next;
        const auto length = static_cast<double>(level);
        rows.rightCols(rewards) += lines_.mass * Eigen::RowVector4d(1, length, length * length, 0);
        for (Index pivot = 0; pivot < unknown; ++pivot) {
            const Index later = unknown - pivot - 1;
            auto rest = rows.row(pivot).tail(rows.cols() - pivot - 1);
            rest /= lines_.mass[pivot] == 0
                        ? 1 - rows(pivot, pivot)
                        : rest.head(later).dot(lines_.mass.segment(pivot + 1, later)) +
                              rest.segment(later, landings_).dot(landing_mass_);
            for (Index other = 0; other < size_; ++other) {
                if (other != pivot) rows.row(other).tail(rest.size()) += rows(other, pivot) * rest;
            }
        }
        return rows.rightCols(above_.cols());
    }

    row_matrix top_level(std::int64_t buffer) {
        const Index rising = up_to(channels_);
        row_matrix next = direct_moves(size_);
        for (Index phase = rising; phase < size_; ++phase)
            next(phase, next.cols() - 1) = static_cast<double>(rise(phase)) * lines_.mass[phase];
        row_matrix rows = eliminate(next, size_, buffer);
        for (Index phase = rising; phase < size_; ++phase) {
            for (Index excess = 0; excess < rise(phase); ++excess) {
                auto row = above(phase, buffer + excess);
                row = rows.row(phase);
                row[landings_ + lost_cells] += static_cast<double>(excess) * lines_.mass[phase];
            }
        }
        return rows;
    }

    row_matrix lower_level(std::int64_t level) {
        const Index rising = up_to(channels_);
        // Landings on this level become unknowns, and the deeper ones are one level less deep.
        const row_matrix here = above_.leftCols(width(0));
        for (int depth = 0; depth < channels_; ++depth) {
            auto columns = above_.middleCols(landing_starts_[depth], width(depth));
            columns.setZero();
            if (depth + 1 == channels_) break;
            columns.leftCols(width(depth + 1)) =
                above_.middleCols(landing_starts_[depth + 1], width(depth + 1));
        }
        row_matrix next = direct_moves(rising);
        for (Index phase = rising; phase < size_; ++phase) {
            next.row(phase).head(width(0)) = here.row(above_starts_[phase] + level % rise(phase));
            next.row(phase).tail(above_.cols()) = above(phase, level);
        }
        row_matrix rows = eliminate(next, rising, level);
        above_.noalias() += here * rows.topRows(width(0));
        for (Index phase = rising; phase < size_; ++phase) above(phase, level) = rows.row(phase);
        return rows;
    }

    const line_phases& lines_;
    int channels_;
    Index size_;
    Index landings_ = 0;
    std::vector<Index> landing_starts_;  ///< The first column of each depth.
    Eigen::RowVectorXd landing_mass_;
    std::vector<Index> above_starts_;
    row_matrix above_;  ///< The rows of the states above the present level that it can reach.
};

std::vector<double> checked_rates(const std::vector<packet_line>& lines, double packet_length) {
    require_probability("1 / packet_length", 1 / packet_length);
    std::vector<double> rates;
    for (const packet_line& line : lines) {
        require_probability("load", line.load);
        require_probability("share", line.share);
        if (line.load * line.share > 0) rates.push_back(line.load * line.share);
    }
    return rates;
}

void require_spare_capacity(double offered, int channels) {
    if (offered < channels) return;
    throw unstable(fmt::format("{} cells a slot overload {} channels", offered, channels));
}

int likely_senders(const std::vector<double>& rates, int channels) {
    const std::vector<double> batch = batch_distribution(rates);
    int most = static_cast<int>(batch.size()) - 1;
    while (most > 0 && batch[most] < 1e-15) --most;
    return std::min(std::max(most, channels + 2), static_cast<int>(rates.size()));
}

double relative_gap(const Eigen::RowVectorXd& a, const Eigen::RowVectorXd& b) {
    return ((a - b).array().abs() / (a.array().abs() + 1e-9)).maxCoeff();
}

}  // namespace

double covariance_sum(const packet_line& line, double packet_length) {
    return (packet_length - 1) * line.load * line.share *
           (1 - line.share + line.share * std::pow(1 - line.load, 2));
}

channel_group_result solve_bursty_group(const channel_group& group,
                                        const std::vector<packet_line>& lines,
                                        double packet_length) {
    require_at_least("channels", group.channels, 1);
    if (group.buffer) require_at_least("buffer", *group.buffer, 0);
    const std::vector<double> rates = checked_rates(lines, packet_length);
    const double offered = std::accumulate(rates.begin(), rates.end(), 0.0);
    channel_group_result result;
    result.throughput = offered;
    if (std::ssize(rates) <= group.channels) return result;
    if (!group.buffer) require_spare_capacity(offered, group.channels);
    require_within_limit(bursty_name, group.channels, "channels", 16);
    const int senders = likely_senders(rates, group.channels);

    const auto means = [&](double buffer, int deviations) {
        constexpr double most_operations = 3e10;
        const line_phases phases = phases_of_lines(lines, packet_length, senders, deviations);
        level_descent levels(phases, group.channels);
        require_within_limit(bursty_name, buffer * levels.operations_a_level(), "operations",
                             most_operations);
        return levels.solve(static_cast<std::int64_t>(buffer));
    };
    // The tail falls at least by the factor e every L / (1 − ρ) cells. Nothing lies beyond `reach`.
    const double spare = 1 - offered / group.channels;
    const double reach = spare > 0 ? std::ceil(28 * packet_length / spare) : HUGE_VAL;
    const double buffer =
        group.buffer ? std::min(std::max(reach, 1024.0), static_cast<double>(*group.buffer))
                     : reach;
    const bool is_cut = !group.buffer || static_cast<double>(*group.buffer) > buffer;

    // A short buffer shows how many deviations are needed.
    const double trial = std::min(buffer, 64.0);
    int deviations = 2;
    Eigen::RowVectorXd found = means(trial, deviations);
    for (result.residual = 1; result.residual > 1e-7 && deviations < std::ssize(rates);) {
        const Eigen::RowVectorXd finer = means(trial, deviations += 2);
        result.residual = relative_gap(finer, found);
        found = finer;
    }
    if (trial < buffer) found = means(buffer, result.residual > 1e-7 ? deviations : deviations - 2);
    if (result.residual > 1e-7) result.residual = 0;  // Every line may deviate.

    result.loss = is_cut ? 0 : std::max(0.0, found[lost_cells]) / offered;
    result.throughput = offered * (1 - result.loss);
    result.queue_mean = found[lengths];
    result.queue_variance = found[squared_lengths] - found[lengths] * found[lengths];
    result.delay = result.queue_mean / result.throughput;
    return result;
}

// E[Q] = (σ² − ρ (1 − ρ)) / (2 (1 − ρ)) + E[H | the channel idles], where σ² is the arrivals'
// asymptotic variance, and H their expected excess over all later slots. In such a slot each line
// idles or sends elsewhere, and those two cases bound its part of H.
bracketed_mean bursty_queue_mean(const std::vector<packet_line>& lines, double packet_length) {
    const std::vector<double> rates = checked_rates(lines, packet_length);
    if (rates.size() < 2) return {};
    const double offered = std::accumulate(rates.begin(), rates.end(), 0.0);
    require_spare_capacity(offered, 1);
    bracketed_mean mean;
    for (const packet_line& line : lines) {
        const double rate = line.load * line.share;
        const double part =
            (rate * (offered - rate) + 2 * covariance_sum(line, packet_length)) / (2 - 2 * offered);
        const double if_idle = -(packet_length - 1) * rate * (1 - line.load);
        const double if_elsewhere = -(packet_length - 1) * rate * (2 - line.load);
        mean.least += part + (line.share < 1 ? if_elsewhere : if_idle);
        mean.estimate += part + std::lerp(if_idle, if_elsewhere, (line.load - rate) / (1 - rate));
        mean.most += part + (line.load < 1 ? if_idle : if_elsewhere);
    }
    mean.least = std::max(0.0, mean.least);
    return mean;
}

}  // namespace crosspoint::analytical
