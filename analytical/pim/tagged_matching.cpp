// The paper sums Stirling numbers forward over a tree of iterations. Here the requests' spread over
// the outputs is an occupancy recursion, and the iterations are folded in from the last.

#include "analytical/pim/tagged_matching.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace crosspoint::analytical {
namespace {

/// What the remaining iterations bring, by the number n of unmatched inputs and outputs.
struct prospects {
    explicit prospects(std::size_t ports) {
        for (std::size_t n = 0; n <= ports; ++n) {
            both_free.emplace_back(n, std::vector<outcome>(n, outcome{1}));
            input_free.emplace_back(n + 1);
            output_free.emplace_back(n + 1);
        }
    }
    std::vector<outcome_table> both_free;
    series_table input_free;   ///< j is matched: P(i will be), by its row rivals still in play.
    series_table output_free;  ///< i is matched: P(j will be), by its column rivals.
};

/// hypergeometric() for every case of up to `most` items.
class urns {
public:
    explicit urns(std::size_t most) : table_(most + 1) {
        for (std::size_t items = 0; items <= most; ++items) {
            for (std::size_t marked = 0; marked <= items; ++marked) {
                series_table& row = table_[items].emplace_back();
                for (std::size_t draws = 0; draws <= items; ++draws) {
                    row.push_back(hypergeometric(items, marked, draws));
                    row.back().resize(std::min(marked, draws) + 1);
                }
            }
        }
    }
    const series& operator()(std::size_t items, std::size_t marked, std::size_t draws) const {
        return table_[items][marked][draws];
    }

    /// E[value[marked − those drawn]].
    [[nodiscard]] double left(std::size_t items, std::size_t marked, std::size_t draws,
                              const series& value) const {
        const series& drawn = table_[items][marked][draws];
        double sum = 0;
        for (std::size_t k = 0; k < drawn.size(); ++k) {
            if (drawn[k] > 0) sum += drawn[k] * value[marked - k];
        }
        return sum;
    }

private:
    std::vector<std::vector<series_table>> table_;
};

// [requests][outputs hit], for up to `outputs` + 1 uniform requests.
series_table occupancies(std::size_t outputs) {
    series_table hit(outputs + 2, series(outputs + 1));
    hit[0][0] = 1;
    for (std::size_t t = 0; t <= outputs; ++t) {
        for (std::size_t m = 1; m <= outputs; ++m) {
            hit[t + 1][m] = (hit[t][m] * static_cast<double>(m) +
                             hit[t][m - 1] * static_cast<double>(outputs - m + 1)) /
                            static_cast<double>(outputs);
        }
    }
    return hit;
}

void add(outcome& sum, double weight, const outcome& term) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += weight * term[k];
}

/// One iteration that starts with n inputs and n outputs unmatched.
class iteration {
public:
    iteration(std::size_t n, const rival_behaviour& rivals, const urns& urn, const prospects& later)
        : n_(n), rivals_(rivals), urn_(urn), later_(later), others_(occupancies(n - 1)) {}

    [[nodiscard]] series input_free() const {
        const series_table hit = occupancies(n_);
        const series requests = binomial(n_ - 1, 1 - rivals_.idle[n_]);
        series matched(n_ + 1);
        for (std::size_t m = 1; m <= n_; ++m) {
            double wins = 0;
            double loses = 0;
            for (std::size_t t = m - 1; t < n_; ++t) {
                wins += requests[t] * hit[t + 1][m] * static_cast<double>(m) /
                        static_cast<double>(t + 1);
                loses += requests[t] * hit[t + 1][m] * static_cast<double>(t + 1 - m) /
                         static_cast<double>(t + 1);
            }
            for (std::size_t row = 1; row <= n_; ++row) {
                matched[row] +=
                    wins + loses * urn_.left(n_ - 1, row - 1, m - 1, later_.input_free[n_ - m]);
            }
        }
        return matched;
    }

    [[nodiscard]] series output_free() const {
        series matched(n_ + 1);
        for (std::size_t column = 1; column <= n_; ++column) {
            const double unpicked = std::pow(1 - rivals_.picks_j[n_], static_cast<double>(column));
            const series more = binomial(n_ - column, 1 - rivals_.idle_but_j[n_]);
            matched[column] = 1 - unpicked;
            for (std::size_t t = column; t <= n_; ++t) {
                for (std::size_t m = 1; m <= std::min(t, n_ - 1); ++m) {
                    matched[column] += unpicked * more[t - column] * others_[t][m] *
                                       urn_.left(t, column, m, later_.output_free[n_ - m]);
                }
            }
        }
        return matched;
    }

    /// By the number of row rivals.
    [[nodiscard]] std::vector<outcome> both_free(std::size_t column, bool tagged_busy) const {
        // By the number t of requests for outputs other than j, input i's excepted.
        series j_unpicked(n_);
        series j_picked(n_);
        series tagged_loses(n_);
        double tagged_wins = 0;
        const series pick_j = binomial(column, rivals_.picks_j[n_]);
        const series more = binomial(n_ - 1 - column, 1 - rivals_.idle_but_j[n_]);
        for (std::size_t u = 0; u <= column; ++u) {
            tagged_wins += pick_j[u] / static_cast<double>(u + 1);
            for (std::size_t e = 0; e < more.size(); ++e) {
                (u == 0 ? j_unpicked : j_picked)[column - u + e] += pick_j[u] * more[e];
                tagged_loses[column - u + e] +=
                    pick_j[u] * more[e] * static_cast<double>(u) / static_cast<double>(u + 1);
            }
        }
        std::vector<outcome> by_row(n_);
        picks_other_with_j_picked(j_picked, by_row);
        picks_other_with_j_unpicked(j_unpicked, column, by_row);
        if (!tagged_busy) {
            by_row[0] = picks_nothing(j_unpicked, column);
            return by_row;
        }
        for (std::size_t row = 0; row < n_; ++row) {
            outcome mixed{};
            add(mixed, static_cast<double>(row) / static_cast<double>(row + 1), by_row[row]);
            add(mixed, 1 / static_cast<double>(row + 1), picks_j(tagged_loses, tagged_wins, row));
            by_row[row] = mixed;
        }
        return by_row;
    }

private:
    // P(m other outputs are hit), over the weights of t requests and `extra` more.
    [[nodiscard]] double hits(const series& requests, std::size_t extra, std::size_t m) const {
        double sum = 0;
        for (std::size_t t = 0; t < n_; ++t) sum += requests[t] * others_[t + extra][m];
        return sum;
    }

    static void add_column_served(outcome& sum, double weight, double input_matched) {
        sum[both_rivals] += weight * input_matched;
        sum[column_rival] += weight * (1 - input_matched);
    }

    [[nodiscard]] outcome picks_j(const series& loses, double wins, std::size_t row) const {
        outcome result{};
        result[tagged_voq] = wins;
        for (std::size_t m = 0; m + 1 < n_; ++m) {
            add_column_served(result, hits(loses, 0, m),
                              urn_.left(n_ - 1, row, m, later_.input_free[n_ - m - 1]));
        }
        return result;
    }

    [[nodiscard]] outcome picks_nothing(const series& j_unpicked, std::size_t column) const {
        outcome result{};
        result[column_rival] = 1 - total(j_unpicked);
        for (std::size_t t = column; t < n_; ++t) {
            for (std::size_t m = 0; m <= t; ++m) {
                const series& gone = urn_(t, column, m);
                for (std::size_t k = 0; k < gone.size(); ++k) {
                    if (gone[k] == 0) continue;
                    add(result, j_unpicked[t] * others_[t][m] * gone[k],
                        later_.both_free[n_ - m][0][column - k]);
                }
            }
        }
        return result;
    }

    // Of t + 1 requests that hit m outputs, input i's is accepted with probability m / (t + 1).
    void picks_other_with_j_picked(const series& requests, std::vector<outcome>& by_row) const {
        for (std::size_t m = 1; m < n_; ++m) {
            double loses = 0;
            for (std::size_t t = m; t < n_; ++t) {
                loses += requests[t] * others_[t + 1][m] * static_cast<double>(t + 1 - m) /
                         static_cast<double>(t + 1);
            }
            const double wins = hits(requests, 1, m) - loses;
            for (std::size_t row = 1; row < n_; ++row) {
                by_row[row][both_rivals] += wins;
                add_column_served(by_row[row], loses,
                                  urn_.left(n_ - 2, row - 1, m - 1, later_.input_free[n_ - m - 1]));
            }
        }
    }

    void picks_other_with_j_unpicked(const series& requests, std::size_t column,
                                     std::vector<outcome>& by_row) const {
        for (std::size_t m = 1; m < n_; ++m) {
            const std::size_t left = n_ - m;
            outcome won{};
            series lost(n_);  // By the column rivals left.
            for (std::size_t t = std::max(column, m - 1); t < n_; ++t) {
                const double weight = requests[t] * others_[t + 1][m] / static_cast<double>(t + 1);
                const double j_matched = urn_.left(t, column, m - 1, later_.output_free[left]);
                won[both_rivals] += weight * static_cast<double>(m) * j_matched;
                won[row_rival] += weight * static_cast<double>(m) * (1 - j_matched);
                if (t < m) continue;
                const series& gone = urn_(t, column, m);
                for (std::size_t k = 0; k < gone.size(); ++k) {
                    lost[column - k] += weight * static_cast<double>(t + 1 - m) * gone[k];
                }
            }
            std::vector<outcome> by_row_left(left);
            for (std::size_t row = 0; row < left; ++row) {
                for (std::size_t c = 0; c < left; ++c) {
                    add(by_row_left[row], lost[c], later_.both_free[left][row][c]);
                }
            }
            for (std::size_t row = 1; row < n_; ++row) {
                add(by_row[row], 1, won);
                const series& gone = urn_(n_ - 2, row - 1, m - 1);
                for (std::size_t k = row - std::min(row, left); k < gone.size(); ++k) {
                    add(by_row[row], gone[k], by_row_left[row - 1 - k]);
                }
            }
        }
    }

    std::size_t n_;
    const rival_behaviour& rivals_;
    const urns& urn_;
    const prospects& later_;
    series_table others_;  ///< occupancies() of the outputs other than j.
};

}  // namespace

outcome_table tagged_outcomes(const rival_behaviour& rivals, int iterations, bool tagged_busy) {
    const std::size_t ports = rivals.idle.size() - 1;
    const urns urn(ports);
    prospects later(ports);
    for (std::size_t left = std::min<std::size_t>(iterations, ports); left > 0; --left) {
        prospects now(ports);
        for (std::size_t n = left == 1 ? ports : 1; n <= ports; ++n) {
            const iteration step(n, rivals, urn, later);
            now.input_free[n] = step.input_free();
            now.output_free[n] = step.output_free();
            for (std::size_t column = 0; column < n; ++column) {
                const std::vector<outcome> by_row = step.both_free(column, tagged_busy);
                for (std::size_t row = 0; row < n; ++row)
                    now.both_free[n][row][column] = by_row[row];
            }
        }
        later = std::move(now);
    }
    return later.both_free[ports];
}

}  // namespace crosspoint::analytical
