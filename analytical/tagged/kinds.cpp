#include "analytical/tagged/kinds.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

#include "analytical/arguments.hpp"

namespace crosspoint::analytical::tagged {
namespace {

constexpr double most_route_kinds = 16;

using signature = std::vector<std::int64_t>;

// Rates that differ only by rounding are alike.
std::int64_t rate_mark(double rate) {
    return std::llround(1e8 * std::log(rate));
}

// The kind of each thing, numbered in the order in which the kinds first appear.
class kind_numbers {
public:
    std::size_t of(const signature& marks) {
        return known_.emplace(marks, known_.size()).first->second;
    }

private:
    std::map<signature, std::size_t> known_;
};

class kind_sorter {
public:
    explicit kind_sorter(const crossbar& fabric)
        : rates_(fabric.rates),
          outputs_(rates_.front().size()),
          group_(outputs_ / fabric.queues),
          routes_at_(outputs_),
          queues_at_(rates_.size()) {
        kind_numbers numbers;
        for (std::size_t output = 0; output < outputs_; ++output) {
            signature column;
            for (const std::vector<double>& row : rates_) {
                if (row[output] > 0) column.push_back(rate_mark(row[output]));
            }
            std::sort(column.begin(), column.end());
            output_kinds_.push_back(static_cast<std::int64_t>(numbers.of(column)));
        }
        for (std::size_t input = 0; input < rates_.size(); ++input) {
            for (std::size_t first = 0; first < outputs_; first += group_) add_queue(input, first);
        }
    }

    // The first of each kind stands for the others.
    switch_kinds with_rivals() && {
        for (std::size_t queue = 0; queue < kinds_.queues.size(); ++queue)
            kinds_.queues[queue].neighbours = without_one(queues_at_[first_input_[queue]], queue);
        for (std::size_t route = 0; route < kinds_.routes.size(); ++route) {
            route_kind& kind = kinds_.routes[route];
            kind.crowd = without_one(routes_at_[first_output_[route]], route);
            if (const auto leader = leader_of(kind.crowd)) {
                kind.crowd.erase(*leader);
                kind.leader = {{*leader, 1}};
            }
        }
        return std::move(kinds_);
    }

private:
    static census without_one(census all, std::size_t kind) {
        if (--all[kind] == 0) all.erase(kind);
        return all;
    }

    [[nodiscard]] std::optional<std::size_t> leader_of(const census& rivals) const {
        const auto rate = [&](const auto& rival) {
            const route_kind& route = kinds_.routes[rival.first];
            return route.share * kinds_.queues[route.queue].rate;
        };
        if (rivals.size() < 2) return std::nullopt;
        const auto busiest = std::max_element(rivals.begin(), rivals.end(),
                                              [&](auto& a, auto& b) { return rate(a) < rate(b); });
        const bool stands_out = std::all_of(rivals.begin(), rivals.end(), [&](const auto& other) {
            return other.first == busiest->first || rate(*busiest) > 1.5 * rate(other);
        });
        return stands_out && busiest->second == 1 ? std::optional(busiest->first) : std::nullopt;
    }

    void add_queue(std::size_t input, std::size_t first) {
        const std::vector<double>& row = rates_[input];
        std::vector<std::pair<std::int64_t, std::int64_t>> ways;
        double rate = 0;
        for (std::size_t output = first; output < first + group_; ++output) {
            if (row[output] > 0) ways.emplace_back(rate_mark(row[output]), output_kinds_[output]);
            rate += row[output];
        }
        if (ways.empty()) return;
        std::sort(ways.begin(), ways.end());
        const double load = std::accumulate(row.begin(), row.end(), 0.0);
        signature marks{rate_mark(load)};
        for (const auto& [mark, output] : ways) marks.insert(marks.end(), {mark, output});
        const std::size_t queue = queue_numbers_.of(marks);
        if (queue == kinds_.queues.size()) {
            kinds_.queues.push_back(
                {.rate = std::min(rate, 1.0), .line_load = std::min(load, 1.0)});
            first_input_.push_back(input);
        }
        ++kinds_.queues[queue].count;
        ++queues_at_[input][queue];
        for (std::size_t output = first; output < first + group_; ++output) {
            if (row[output] > 0) add_route(queue, output, row[output]);
        }
    }

    void add_route(std::size_t queue, std::size_t output, double rate) {
        queue_kind& from = kinds_.queues[queue];
        const std::size_t route = route_numbers_.of(
            {static_cast<std::int64_t>(queue), rate_mark(rate), output_kinds_[output]});
        if (route == kinds_.routes.size()) {
            require_within_limit("the tagged-queue model", static_cast<double>(route + 1),
                                 "kinds of route or more", most_route_kinds);
            kinds_.routes.push_back({.queue = queue, .share = std::min(1.0, rate / from.rate)});
            from.routes.push_back(route);
            first_output_.push_back(output);
        }
        if (from.count == 1) ++kinds_.routes[route].count;
        ++routes_at_[output][route];
    }

    const std::vector<std::vector<double>>& rates_;
    std::size_t outputs_;
    std::size_t group_;
    std::vector<census> routes_at_;  ///< By output.
    std::vector<census> queues_at_;  ///< By input.
    signature output_kinds_;
    kind_numbers queue_numbers_;
    kind_numbers route_numbers_;
    std::vector<std::size_t> first_input_;   ///< By kind of queue.
    std::vector<std::size_t> first_output_;  ///< By kind of route.
    switch_kinds kinds_;
};

}  // namespace

std::size_t members(const census& kinds) {
    std::size_t sum = 0;
    for (const auto& [kind, count] : kinds) sum += count;
    return sum;
}

switch_kinds kinds_of(const crossbar& fabric) {
    return kind_sorter(fabric).with_rivals();
}

}  // namespace crosspoint::analytical::tagged
