// The phase counts the lines in each kind of run. In each phase the queue is replaced by the
// birth-death process that has the same stationary distribution and the same drift at every level,
// which makes the whole a quasi-birth-death process.

#include "analytical/modulated/modulated_group.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/gth.hpp"
#include "analytical/markov/qbd.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr auto modulated_name = "the queue of these modulated lines";
// Levels that are further than this from both ends of the buffer are all alike.
constexpr std::size_t edge_levels = 14;

struct batch_phases {
    MatrixXd moves = MatrixXd::Zero(1, 1);  ///< Rates.
    series_table batches{{1.0}};
};

// The load of `few` lines whose busy number, scaled to the mean and variance of `many`, has the
// same greatest value if that is likely, and else the same skew.
double stand_in_load(double few, double many, double load) {
    const double reaching = 1 / (1 + many * (1 - load) / (load * few));
    if (reaching > 0.4 || few == many) return reaching;
    const double skew = (1 - 2 * load) * std::sqrt(few / (many * load * (1 - load)));
    return (1 - skew / std::sqrt(4 + skew * skew)) / 2;
}

series batch_of_lines(double busy, double share) {
    const auto whole = static_cast<std::size_t>(busy);
    const double further = (busy - static_cast<double>(whole)) * share;
    return sum_of_counts(binomial(whole, share), {1 - further, further});
}

batch_phases counted_runs(const shaped_line& line, double time, int lines, int most, double share) {
    const int few = std::min(lines, most);
    const double load = stand_in_load(few, lines, line.load());
    const double scale =
        std::sqrt(lines * line.load() * (1 - line.load()) / (few * load * (1 - load)));
    const std::vector<line_run> runs = line.runs(time, load);
    std::map<std::array<int, 2>, Index> places;
    batch_phases phases{{}, {}};
    for (int first = 0; first <= few; ++first) {
        for (int second = 0; second <= (runs.size() > 1 ? few - first : 0); ++second) {
            places[{first, second}] = std::ssize(phases.batches);
            const double busy = lines * line.load() + scale * (first + second - few * load);
            phases.batches.push_back(batch_of_lines(
                few == lines ? first + second : std::clamp(busy, 0.0, 1.0 * lines), share));
        }
    }
    phases.moves = MatrixXd::Zero(std::ssize(places), std::ssize(places));
    for (const auto& [counts, place] : places) {
        const int idle = few - counts[0] - counts[1];
        for (std::size_t kind = 0; idle > 0 && kind < runs.size(); ++kind) {
            std::array<int, 2> more = counts;
            ++more.at(kind);
            phases.moves(place, places.at(more)) = idle * runs[kind].starts;
            phases.moves(places.at(more), place) = more.at(kind) * runs[kind].ends;
        }
    }
    return phases;
}

batch_phases independent_phases(const batch_phases& a, const batch_phases& b) {
    const Index inner = b.moves.rows();
    const Index size = a.moves.rows() * inner;
    require_within_limit(modulated_name, static_cast<double>(size), "phases or more", 200);
    batch_phases both{MatrixXd::Zero(size, size), {}};
    for (Index from = 0; from < a.moves.rows(); ++from) {
        both.moves.block(from * inner, from * inner, inner, inner) = b.moves;
        for (Index to = 0; to < a.moves.rows(); ++to)
            both.moves.block(from * inner, to * inner, inner, inner).diagonal().array() +=
                a.moves(from, to);
        for (const series& batch : b.batches)
            both.batches.push_back(sum_of_counts(a.batches[from], batch));
    }
    return both;
}

/// The birth-death process of one batch distribution, on the levels 0 to `top`.
struct level_rates {
    level_rates(const series& batch, int channels, int top)
        : up(top + 1), down(top + 1), lost(top + 1) {
        MatrixXd steps = MatrixXd::Zero(top + 1, top + 1);
        for (int level = 0; level <= top; ++level) {
            double drift = 0;
            for (int cells = 0; cells < std::ssize(batch); ++cells) {
                const int next = std::clamp(level + cells - channels, 0, top);
                steps(level, next) += batch[cells];
                drift += batch[cells] * (next - level);
                lost[level] += batch[cells] * std::max(0, level + cells - channels - top);
            }
            (drift > 0 ? up : down)[level] = std::abs(drift);
        }
        // A queue that moves only one way has just its drift.
        if (steps(0, 0) >= 1 - 1e-9 || steps(top, top) >= 1 - 1e-9) return;
        const series chance = gth(steps).probability;
        for (int level = 0; level < top; ++level) {
            const double flow = flow_across(steps, chance, level);
            if (!(std::min(chance[level], chance[level + 1]) > 1e-280)) continue;
            up[level] = flow / chance[level];
            down[level + 1] = flow / chance[level + 1];
        }
    }

    // The sum of the drifts up to `level`, as the overshoots of the cut above it: no term is
    // negative.
    static double flow_across(const MatrixXd& steps, const series& chance, int level) {
        double flow = 0;
        for (int low = 0; low <= level; ++low) {
            for (int high = level + 1; high < steps.rows(); ++high) {
                flow += chance[low] * steps(low, high) * (high - level - 0.5) +
                        chance[high] * steps(high, low) * (level + 0.5 - low);
            }
        }
        return flow;
    }

    series up;
    series down;
    series lost;
};

struct phased_solution {
    modulated_queue queue;
    double reach = 0;  ///< E[Q²] / E[Q].
};

class phased_queue {
public:
    phased_queue(const channel_group& group, const batch_phases& phases)
        : buffer_(group.buffer),
          top_(std::min<std::size_t>(buffer_.value_or(2 * edge_levels), 2 * edge_levels)) {
        const MatrixXd zero = 0 * phases.moves;
        levels_.assign(top_ + 1, {zero, phases.moves, zero});
        lost_.assign(top_ + 1, VectorXd::Zero(zero.rows()));
        std::map<series, level_rates> known;
        for (Index phase = 0; phase < zero.rows(); ++phase) {
            const series& batch = phases.batches[phase];
            const level_rates& rates =
                known.try_emplace(batch, batch, group.channels, static_cast<int>(top_))
                    .first->second;
            for (std::size_t level = 0; level <= top_; ++level) {
                levels_[level].up(phase, phase) = rates.up[level];
                levels_[level].down(phase, phase) = rates.down[level];
                lost_[level][phase] = rates.lost[level];
            }
        }
    }

    /// `loss` is in cells a step.
    [[nodiscard]] phased_solution solve() const {
        if (!buffer_) {
            const infinite_qbd_solution solved = solve_infinite_qbd(
                {levels_.begin(), levels_.begin() + edge_levels}, levels_[edge_levels]);
            return {{solved.mean_level, 0, 1 - solved.levels[0].sum()},
                    solved.level_second_moment / solved.mean_level};
        }
        const auto full = static_cast<std::size_t>(*buffer_);
        const auto place = [&](std::size_t level) {
            return level <= edge_levels ? level : top_ - std::min(full - level, edge_levels);
        };
        const finite_qbd_solution solved = solve_finite_qbd(
            full, [&](std::size_t level) -> const qbd_level& { return levels_[place(level)]; });
        phased_solution found{{0, 0, 1 - solved.levels[0].sum()}};
        for (std::size_t level = 0; level <= full; ++level) {
            const double cells = static_cast<double>(level) * solved.levels[level].sum();
            found.queue.queue_mean += cells;
            found.reach += static_cast<double>(level) * cells;
            if (full - level < edge_levels)
                found.queue.loss += solved.levels[level].dot(lost_[place(level)]);
        }
        found.reach /= found.queue.queue_mean;
        return found;
    }

private:
    std::optional<std::int64_t> buffer_;
    std::size_t top_;
    std::vector<qbd_level> levels_;
    std::vector<VectorXd> lost_;
};

class modulated_lines {
public:
    modulated_lines(const shaped_line& line, const std::vector<double>& shares, double period)
        : line_(line), period_(period) {
        for (const double share : shares) {
            require_probability("share", share);
            if (share == 0) continue;
            ++kinds_[std::round(share * 1e12) / 1e12];
            own_variance_ += line.load() * share * (1 - share);
            rate_variance_ += line.load() * (1 - line.load()) * share * share;
        }
    }

    /// The slots in which the arrivals' standard deviation reaches so many cells.
    [[nodiscard]] double time_to_span(double cells) const {
        const auto surplus = [&](double log_time) {
            const double time = std::exp(log_time);
            const double steps = time / period_;
            return std::log(steps * (own_variance_ + rate_variance_ * steps * line_.memory(time)) /
                            (cells * cells));
        };
        return std::exp(increasing_root(surplus, {5, 1, std::log(16), std::log(1e7), 1e-3}));
    }

    /// More than `most` lines that are alike are stood in for by that many.
    [[nodiscard]] batch_phases phases(double time, int most) const {
        batch_phases all;
        for (const auto& [share, count] : kinds_) {
            all = independent_phases(
                all, counted_runs(line_, time, count, kinds_.size() > 1 ? most / 2 : most, share));
        }
        all.moves *= period_;
        return all;
    }

private:
    const shaped_line& line_;
    double period_;
    std::map<double, int> kinds_;
    double own_variance_ = 0;   ///< Of a step's arrivals, given which lines are busy.
    double rate_variance_ = 0;  ///< Of their mean, given the same.
};

}  // namespace

modulated_queue solve_modulated_group(const channel_group& group, const shaped_line& line,
                                      const std::vector<double>& shares, double period) {
    require_at_least("channels", group.channels, 1);
    require_within_limit(modulated_name, group.channels, "channels", 8);
    if (group.buffer) require_at_least("buffer", *group.buffer, 1);
    require_within_limit(modulated_name, static_cast<double>(group.buffer.value_or(0)),
                         "cells in a buffer", 2048);
    require_probability("1 / period", 1 / period);
    const modulated_lines lines(line, shares, period);
    const double offered = line.load() * total(shares);
    if (std::count_if(shares.begin(), shares.end(), [](double each) { return each > 0; }) <=
        group.channels)
        return {};
    if (!group.buffer && offered >= group.channels) throw unstable("the group is overloaded");

    constexpr int few_lines = 6;
    constexpr int many_lines = 10;
    const auto solve_at = [&](double time, int most) {
        return phased_queue(group, lines.phases(time, most)).solve();
    };
    // The queue feels the lines' memory over the time in which it moves by its usual length.
    double time = lines.time_to_span(4);
    for (int pilot = 0; pilot < 2; ++pilot) {
        const double reach = solve_at(time, few_lines).reach;
        if (reach > 0) time = lines.time_to_span(reach);
    }
    modulated_queue found = solve_at(time, many_lines).queue;
    // For a loss it must cross the whole buffer.
    if (group.buffer) {
        const double filling = lines.time_to_span(static_cast<double>(*group.buffer));
        if (filling > 3 * time) found.loss = solve_at(filling, many_lines).queue.loss;
    }
    found.loss /= offered;
    return found;
}

}  // namespace crosspoint::analytical
