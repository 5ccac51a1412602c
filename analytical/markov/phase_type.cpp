#include "analytical/markov/phase_type.hpp"

#include <stdexcept>

#include "analytical/markov/occupancy.hpp"

namespace crosspoint::analytical {

std::vector<double> moments(const phase_type& distribution, unsigned count) {
    const Eigen::MatrixXd time_in = occupancy(distribution.moves, distribution.exits);
    if (distribution.initial.size() != time_in.rows()) {
        throw std::invalid_argument("a phase-type distribution needs one start for each phase");
    }
    // With m_k the moments by starting phase and N the occupancy, m_k = k N m_(k-1) in continuous
    // time. In discrete time, expanding (X - 1)^k gives m_k = N sum_j (-1)^(j+1) C(k,j) m_(k-j).
    std::vector<Eigen::VectorXd> by_phase{Eigen::VectorXd::Ones(time_in.rows())};
    std::vector<double> result;
    for (unsigned k = 1; k <= count; ++k) {
        double coefficient = k;
        Eigen::VectorXd source = coefficient * by_phase[k - 1];
        for (unsigned j = 2; distribution.time == time_base::discrete && j <= k; ++j) {
            coefficient *= -static_cast<double>(k - j + 1) / j;
            source += coefficient * by_phase[k - j];
        }
        by_phase.emplace_back(time_in * source);
        result.push_back(distribution.initial.dot(by_phase.back()));
    }
    return result;
}

phase_type mixture(const std::vector<double>& weights, const std::vector<phase_type>& parts) {
    if (parts.empty() || weights.size() != parts.size()) {
        throw std::invalid_argument("a mixture needs at least one part, and one weight for each");
    }
    Eigen::Index size = 0;
    for (const phase_type& part : parts) {
        if (part.time != parts.front().time) {
            throw std::invalid_argument("a mixture cannot join discrete and continuous time");
        }
        size += part.exits.size();
    }
    phase_type mixed{parts.front().time, Eigen::RowVectorXd(size),
                     Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd(size)};
    Eigen::Index at = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        const Eigen::Index n = parts[k].exits.size();
        mixed.initial.segment(at, n) = weights[k] * parts[k].initial;
        mixed.moves.block(at, at, n, n) = parts[k].moves;
        mixed.exits.segment(at, n) = parts[k].exits;
        at += n;
    }
    return mixed;
}

}  // namespace crosspoint::analytical
