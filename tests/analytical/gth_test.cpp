#include "analytical/markov/gth.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

namespace crosspoint::analytical {
namespace {

banded_matrix birth_death(std::size_t states, double up, double down) {
    banded_matrix chain(states, 1, 1);
    for (std::size_t k = 1; k < states; ++k) {
        chain(k - 1, k) = up;
        chain(k, k - 1) = down;
    }
    return chain;
}

TEST(gth, keeps_the_relative_accuracy_of_tiny_probabilities) {
    const auto solved = gth(birth_death(101, 0.005, 0.5));
    EXPECT_NEAR(solved.probability[100] / (0.99 * 1e-200), 1, 1e-12);
    EXPECT_LT(solved.residual, 1e-16);
}

TEST(gth, survives_weights_beyond_the_range_of_a_double) {
    const auto solved = gth(birth_death(2000, 0.5, 0.005));
    EXPECT_NEAR(solved.probability[1999], 0.99, 1e-14);
    EXPECT_NEAR(solved.probability[1899] / (0.99 * 1e-200), 1, 1e-12);
}

TEST(gth, gives_transient_states_nothing) {
    EXPECT_EQ(gth(birth_death(3, 1, 0)).probability, (std::vector<double>{0, 0, 1}));
    EXPECT_EQ(gth(birth_death(3, 0, 1)).probability, (std::vector<double>{1, 0, 0}));
    EXPECT_EQ(gth(birth_death(1, 0, 0)).probability, std::vector<double>{1});
}

struct lopsided_generator {
    static int rows() { return 9; }
    double operator()(std::size_t from, std::size_t to) const {
        if (from == to) return -1;
        return to + 2 < from || to > from + 3 ? 0
                                              : 1 + std::sin(static_cast<double>(7 * from + to));
    }
};

TEST(gth, banded_and_dense_agree_and_balance) {
    const lopsided_generator dense;
    banded_matrix band(9, 2, 3);
    for (std::size_t from = 0; from < band.size(); ++from) {
        for (std::size_t to = band.first_column(from); to < band.end_column(from); ++to) {
            band(from, to) = dense(from, to);
        }
    }
    EXPECT_EQ(gth(band).probability, gth(dense).probability);
    EXPECT_LT(gth(dense).residual, 1e-15);
}

TEST(gth, refuses_what_is_no_chain) {
    EXPECT_THROW(gth(birth_death(0, 1, 1)), std::invalid_argument);
    EXPECT_THROW(gth(birth_death(2, -1, 1)), std::invalid_argument);
    EXPECT_THROW(gth(birth_death(2, 1, NAN)), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::analytical
