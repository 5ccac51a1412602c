#include "analytical/markov/occupancy.hpp"

#include <stdexcept>
#include <utility>

namespace crosspoint::analytical {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Below this size a matrix product costs more to set up than it saves.
constexpr Index smallest_split = 32;

// Gauss-Jordan elimination in place, with each pivot summed from what leaves its state.
MatrixXd eliminate(MatrixXd a, VectorXd exits) {
    const Index n = a.rows();
    VectorXd column(n);
    for (Index k = 0; k < n; ++k) {
        const double leaving = exits(k) + a.row(k).tail(n - k - 1).sum();
        if (!(leaving > 0)) throw std::invalid_argument("a state of the chain is never absorbed");
        column = a.col(k) / leaving;
        column(k) = 1 / leaving;
        for (Index j = 0; j < n; ++j) {
            const double move = std::exchange(a(k, j), 0.0);
            if (j != k) a.col(j) += move * column;
        }
        exits += exits(k) * column;
        a.col(k) = column;
    }
    return a;
}

// Skipping zeros beats the blocked product below about this share of other entries.
bool is_sparse(const MatrixXd& matrix) {
    return matrix.size() > smallest_split * smallest_split &&
           4 * (matrix.array() != 0).count() < matrix.size();
}

MatrixXd multiply_by_sparse(const MatrixXd& a, const MatrixXd& b) {
    MatrixXd product = MatrixXd::Zero(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index k = 0; k < b.rows(); ++k) {
            if (b(k, j) != 0) product.col(j) += b(k, j) * a.col(k);
        }
    }
    return product;
}

}  // namespace

MatrixXd multiply(const MatrixXd& a, const MatrixXd& b) {
    if (is_sparse(b)) return multiply_by_sparse(a, b);
    if (is_sparse(a)) return multiply_by_sparse(b.transpose(), a.transpose()).transpose();
    return a * b;
}

MatrixXd occupancy(MatrixXd moves, VectorXd exits) {
    const Index n = moves.rows();
    if (moves.cols() != n || exits.size() != n) {
        throw std::invalid_argument("an absorbing chain needs square moves and one exit per state");
    }
    if (n <= smallest_split) return eliminate(std::move(moves), std::move(exits));

    // Censor the first half of the states, solve the second, and substitute back.
    const Index p = n / 2;
    const Index q = n - p;
    const MatrixXd across = moves.topRightCorner(p, q);
    const MatrixXd first =
        occupancy(moves.topLeftCorner(p, p), exits.head(p) + across.rowwise().sum());
    const MatrixXd back = multiply(moves.bottomLeftCorner(q, p), first);
    const MatrixXd second = occupancy(moves.bottomRightCorner(q, q) + multiply(back, across),
                                      exits.tail(q) + back * exits.head(p));
    const MatrixXd forth = multiply(multiply(first, across), second);
    moves.topLeftCorner(p, p) = first + multiply(forth, back);
    moves.topRightCorner(p, q) = forth;
    moves.bottomLeftCorner(q, p) = multiply(second, back);
    moves.bottomRightCorner(q, q) = second;
    return moves;
}

}  // namespace crosspoint::analytical
