#include "analytical/multichannel/line_phases.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <utility>

#include "analytical/arguments.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Where one line goes in a slot.
struct line_step {
    double sends = 0;
    double usual = 0;
    double deviates = 0;
};

struct counted_phase {
    int senders = 0;
    int deviations = 0;
    Index undeviated = 0;  ///< The phase with the same senders of each kind, and no deviation.
};

struct counted_chain {
    std::vector<counted_phase> phases{counted_phase{}};
    MatrixXd moves = MatrixXd::Ones(1, 1);
};

// From sending, from the usual mixture, and from a deviation, which is elsewhere minus idle.
std::array<line_step, 3> steps_of(const packet_line& line, double packet_length) {
    const double ends = 1 / packet_length;
    const double starts = line.load / (packet_length * (1 - line.load) + line.load);
    const double rate = line.load * line.share;
    const double busy = rate < 1 ? (line.load - rate) / (1 - rate) : 0;
    const auto in_basis = [&](double here, double elsewhere, double mass) {
        return line_step{here, mass - here, elsewhere - busy * (mass - here)};
    };
    const double here = starts * line.share;
    const double away = starts - here;
    const double free = 1 - busy + busy * ends;
    return {in_basis(1 - ends + ends * here, ends * away, 1),
            in_basis(free * here, busy * (1 - ends) + free * away, 1),
            in_basis((ends - 1) * here, (1 - ends) * (1 - away), 0)};
}

// Multiplies a polynomial in (senders, deviations) by one line's.
void add_line(MatrixXd& counts, const line_step& step) {
    for (Index senders = counts.rows(); senders-- > 0;) {
        for (Index deviations = counts.cols(); deviations-- > 0;) {
            double& value = counts(senders, deviations);
            value *= step.usual;
            if (senders > 0) value += step.sends * counts(senders - 1, deviations);
            if (deviations > 0) value += step.deviates * counts(senders, deviations - 1);
        }
    }
}

counted_chain alike_lines(const std::array<line_step, 3>& steps, int lines, int most_senders,
                          int most_deviations) {
    counted_chain chain{{}, {}};
    for (int senders = 0; senders <= std::min(lines, most_senders); ++senders) {
        const auto undeviated = std::ssize(chain.phases);
        for (int deviations = 0; deviations <= std::min(lines - senders, most_deviations);
             ++deviations)
            chain.phases.push_back({senders, deviations, undeviated});
    }
    const auto size = std::ssize(chain.phases);
    chain.moves.resize(size, size);
    for (Index from = 0; from < size; ++from) {
        const counted_phase& now = chain.phases[from];
        MatrixXd counts = MatrixXd::Zero(most_senders + 1, most_deviations + 1);
        counts(0, 0) = 1;
        for (int line = 0; line < lines; ++line) {
            const bool deviates = line >= lines - now.deviations;
            add_line(counts, steps[line < now.senders ? 0 : deviates ? 2 : 1]);
        }
        for (Index to = 0; to < size; ++to)
            chain.moves(from, to) = counts(chain.phases[to].senders, chain.phases[to].deviations);
    }
    return chain;
}

// The Kronecker product, within the limits.
counted_chain together(const counted_chain& a, const counted_chain& b, int most_senders,
                       int most_deviations) {
    constexpr double most_phases = 1200;
    counted_chain both{{}, {}};
    std::vector<Index> in_a;
    std::vector<Index> in_b;
    std::map<std::pair<Index, Index>, Index> places;
    for (Index i = 0; i < std::ssize(a.phases); ++i) {
        for (Index j = 0; j < std::ssize(b.phases); ++j) {
            const int senders = a.phases[i].senders + b.phases[j].senders;
            const int deviations = a.phases[i].deviations + b.phases[j].deviations;
            if (senders > most_senders || deviations > most_deviations) continue;
            places[{i, j}] = std::ssize(in_a);
            in_a.push_back(i);
            in_b.push_back(j);
            both.phases.push_back(
                {senders, deviations, places.at({a.phases[i].undeviated, b.phases[j].undeviated})});
        }
    }
    require_within_limit("the chain of these packet lines", static_cast<double>(in_a.size()),
                         "phases or more", most_phases);
    both.moves = a.moves(in_a, in_a).cwiseProduct(b.moves(in_b, in_b));
    return both;
}

}  // namespace

line_phases phases_of_lines(const std::vector<packet_line>& lines, double packet_length,
                            int most_senders, int most_deviations) {
    std::map<packet_line, int> kinds;
    for (const packet_line& line : lines) {
        if (line.load * line.share > 0) ++kinds[line];
    }
    counted_chain all;
    for (const auto& [line, count] : kinds) {
        // A line that never idles, or sends nowhere else, has nothing to deviate in.
        const int deviations = line.load < 1 && line.share < 1 ? most_deviations : 0;
        all = together(all,
                       alike_lines(steps_of(line, packet_length), count, most_senders, deviations),
                       most_senders, most_deviations);
    }

    const auto size = std::ssize(all.phases);
    Eigen::VectorXd mass(size);
    for (Index phase = 0; phase < size; ++phase) mass[phase] = all.phases[phase].deviations == 0;
    // What would pass the most senders stays where it is.
    const Eigen::VectorXd missing = mass - all.moves * mass;
    for (Index phase = 0; phase < size; ++phase)
        all.moves(phase, all.phases[phase].undeviated) += missing[phase];

    std::vector<Index> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
        return all.phases[a].senders < all.phases[b].senders;
    });
    line_phases sorted{{}, mass(order), all.moves(order, order)};
    for (const Index phase : order) sorted.senders.push_back(all.phases[phase].senders);
    return sorted;
}

}  // namespace crosspoint::analytical
