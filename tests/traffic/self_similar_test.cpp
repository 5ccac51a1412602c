#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/traffic/scratch_file.hpp"
#include "traffic/self_similar/andersen_nielsen.hpp"
#include "traffic/self_similar/mmpp_arrivals.hpp"
#include "traffic/self_similar/mmpp_cells.hpp"
#include "traffic/trace/count_statistics.hpp"

namespace crosspoint::traffic {
namespace {

// From an independent implementation, with four sources over four decades; eight digits.
struct reference_fit {
    double rate, correlation, hurst;
    std::array<interrupted_poisson, 4> sources;
    double limit, count_variance;
    std::array<double, 4> correlations;  // At lags 10 to 10,000.
};

const std::vector<reference_fit> reference_fits{
    {0.1,
     0.582,
     0.82,
     {{{5.8613344, 0.79349165, 0.0065083485},
       {3.3728459, 0.03683062, 0.00030209078},
       {1.9408702, 0.0017095259, 1.4021812e-05},
       {1.1168543, 7.9349165e-05, 6.5083485e-07}}},
     0.74966892,
     0.44711262,
     {0.23117837, 0.084563167, 0.032911559, 0.010115184}},
    {0.15,
     0.582,
     0.82,
     {{{5.8851767, 0.79027703, 0.0097229724},
       {3.3865657, 0.03668141, 0.0004513004},
       {1.9487652, 0.0017026002, 2.0947509e-05},
       {1.1213973, 7.9027703e-05, 9.7229724e-07}}},
     0.74966892,
     0.67066893,
     {0.23117837, 0.084563167, 0.032911559, 0.010115184}},
    {0.2,
     0.582,
     0.82,
     {{{5.9090189, 0.78708835, 0.012911655},
       {3.4002855, 0.036533405, 0.00059930594},
       {1.9566601, 0.0016957304, 2.7817317e-05},
       {1.1259403, 7.8708835e-05, 1.2911655e-06}}},
     0.74966892,
     0.89422524,
     {0.23117837, 0.084563167, 0.032911559, 0.010115184}},
    {0.1,
     0.356,
     0.92,
     {{{1.1012528, 0.77471245, 0.025287554},
       {0.86143076, 0.035958966, 0.0011737443},
       {0.67383522, 0.0016690674, 5.4480385e-05},
       {0.52709275, 7.7471245e-05, 2.5287554e-06}}},
     0.83867615,
     0.17375546,
     {0.21779327, 0.11907037, 0.059454177, 0.02199214}},
    {0.15,
     0.356,
     0.92,
     {{{1.1186578, 0.76265884, 0.037341165},
       {0.87504543, 0.035399487, 0.0017332233},
       {0.684485, 0.0016430987, 8.0449101e-05},
       {0.5354233, 7.6265884e-05, 3.7341165e-06}}},
     0.83867615,
     0.26063318,
     {0.21779327, 0.11907037, 0.059454177, 0.02199214}},
    {0.2,
     0.356,
     0.92,
     {{{1.1360628, 0.75097456, 0.049025442},
       {0.88866011, 0.034857151, 0.0022755594},
       {0.69513478, 0.0016179256, 0.00010562211},
       {0.54375386, 7.5097456e-05, 4.9025442e-06}}},
     0.83867615,
     0.34751091,
     {0.21779327, 0.11907037, 0.059454177, 0.02199214}}};

void expect_close(double actual, double expected, double relative = 1e-7) {
    EXPECT_NEAR(actual, expected, relative * std::abs(expected));
}

TEST(AndersenNielsen, MatchesTheReferenceFits) {
    for (const reference_fit& reference : reference_fits) {
        const self_similar_shape shape{.hurst = reference.hurst,
                                       .correlation = reference.correlation};
        const mmpp process = fit_self_similar(reference.rate, shape);
        EXPECT_EQ(process.poisson_rate, 0);
        ASSERT_EQ(process.sources.size(), 4U);
        for (std::size_t at = 0; at < 4; ++at) {
            expect_close(process.sources[at].rate, reference.sources[at].rate);
            expect_close(process.sources[at].on_to_off, reference.sources[at].on_to_off);
            expect_close(process.sources[at].off_to_on, reference.sources[at].off_to_on);
            expect_close(process.count_correlation(std::pow(10, at + 1)),
                         reference.correlations[at]);
        }
        expect_close(correlation_limit(shape), reference.limit);
        expect_close(process.count_variance(), reference.count_variance);
    }
}

TEST(AndersenNielsen, EveryFeasibleRequestIsMetExactly) {
    random_stream random(1, "shapes", 0);
    const auto between = [&](double low, double high) {
        return low + (high - low) * (random.below(9999) + 1) / 1e4;
    };
    int with_poisson_part = 0;
    for (int trial = 0; trial < 2000; ++trial) {
        self_similar_shape shape{
            .hurst = between(0.5, 1), .time_scales = between(1, 8), .sources = 2 + random.below(7)};
        shape.correlation = between(0, correlation_limit(shape));
        const double rate = std::pow(10, between(-3, 1));
        const mmpp process = fit_self_similar(rate, shape);
        expect_close(process.mean_rate(), rate, 1e-9);
        expect_close(process.count_correlation(), shape.correlation, 1e-9);
        ASSERT_EQ(process.sources.size(), shape.sources);
        expect_close(process.sources.back().decay(), 0.8 * std::pow(10, -shape.time_scales), 1e-9);
        with_poisson_part += process.poisson_rate > 0 ? 1 : 0;
    }
    EXPECT_GT(with_poisson_part, 100);
    EXPECT_LT(with_poisson_part, 1900);
}

TEST(AndersenNielsen, RefusesWithTheFeasibleRange) {
    for (const double correlation : {0.75, 0.0, -0.1, std::nan("")})
        EXPECT_THAT(
            [&] {
                return fit_self_similar(0.1, {0.82, correlation});
            },
            is_refused_with("0 < correlation < 0.7496"));
    EXPECT_THAT([] { return fit_self_similar(0.1, {0.5, 0.3}); }, is_refused_with("hurst"));
    EXPECT_THAT(
        [] {
            return fit_self_similar(0.1, {0.8, 0.3, 0});
        },
        is_refused_with("time-scales"));
    EXPECT_THAT([] { return fit_self_similar(-1, {0.8, 0.3}); }, is_refused_with("load"));
}

// Means over independent replications, each within four of its standard errors.
class replications {
public:
    void add(double value) {
        ++count_;
        sum_ += value;
        squares_ += value * value;
    }
    void expect_mean(double expected) const {
        const double mean = sum_ / count_;
        const double error = std::sqrt((squares_ / count_ - mean * mean) / (count_ - 1));
        EXPECT_NEAR(mean, expected, 4 * error);
        EXPECT_LT(error, 0.02 * expected);
    }

private:
    double count_ = 0, sum_ = 0, squares_ = 0;
};

TEST(MmppArrivals, IsStationaryFromTimeZeroWithTheAnalyticalMoments) {
    for (const mmpp& process :
         {fit_self_similar(0.4, {0.82, 0.582}), fit_self_similar(3, {0.7, 0.2, 2})}) {
        replications count, variance, covariance, long_variance;
        const double rate = process.mean_rate();
        for (int port = 0; port < 100'000; ++port) {
            mmpp_arrivals arrivals(process, random_stream(1, "arrivals", port));
            std::array<double, 10> counts{};
            double total = 0;
            for (double time = arrivals.next_gap(); time < 10; time += arrivals.next_gap()) {
                ++counts.at(static_cast<std::size_t>(time));
                ++total;
            }
            count.add(counts[0]);
            variance.add(std::pow(counts[0] - rate, 2));
            covariance.add((counts[8] - rate) * (counts[9] - rate));
            long_variance.add(std::pow(total - 10 * rate, 2));
        }
        count.expect_mean(rate);
        variance.expect_mean(process.count_variance());
        covariance.expect_mean(process.count_correlation() * process.count_variance());
        long_variance.expect_mean(process.count_variance(10));
    }
}

TEST(MmppArrivals, CountsBySlotAreThoseOfTheGaps) {
    mmpp_arrivals by_gap(fit_self_similar(0.4, {0.82, 0.582, 2}), random_stream(1, "arrivals", 0));
    mmpp_arrivals by_slot = by_gap;
    double time = by_gap.next_gap();
    for (int slot = 0; slot < 100'000; ++slot) {
        unsigned count = 0;
        for (; time < slot + 1; time += by_gap.next_gap()) ++count;
        ASSERT_EQ(by_slot.next_count(), count) << slot;
    }
}

TEST(MmppArrivals, ABranchKeepsTheStateAndNothingOfTheFuture) {
    // From on, the mean count in the next t is rate * (t + 1 - exp(-t)) / 2; from off, with a
    // minus.
    const mmpp_arrivals trunk({.poisson_rate = 0, .sources = {{4, 0.5, 0.5}}},
                              random_stream(1, "arrivals", 0));
    replications count;
    double sum = 0;
    for (int salt = 0; salt < 20'000; ++salt) {
        mmpp_arrivals copy = trunk;
        copy.branch(salt);
        const unsigned arrivals = copy.next_count();
        count.add(arrivals);
        sum += arrivals;
    }
    count.expect_mean(2 * (1 + (sum > 40'000 ? 1 : -1) * (1 - std::exp(-1))));
}

TEST(MmppCells, ALineSendsOneCellASlotWhileAnyIsWaiting) {
    for (const unsigned ports : {1U, 3U, 70U}) {
        const mmpp process = fit_self_similar(0.6, {0.82, 0.582, 2});
        const auto source =
            make_mmpp_source(std::vector(ports, process), pattern::uniform(ports, ports), 7);
        mmpp_arrivals last_input(process, random_stream(7, "arrivals", ports - 1));
        long waiting = 0;
        for (std::uint64_t slot = 0; slot < 5000; ++slot) {
            cell_list cells;
            source->emit(slot, {}, cells);
            waiting += last_input.next_count();
            const auto sent = std::count_if(cells.begin(), cells.end(),
                                            [&](cell each) { return each.input() == ports - 1; });
            ASSERT_EQ(sent, std::min(waiting, 1L));
            waiting -= sent;
        }
    }
}

TEST(Mmpp, MixesNoFasterThanItsSlowestBurstsCome) {
    const mmpp seldom_on{.poisson_rate = 0, .sources = {{1, 0.5, 0.5}, {1, 0.01, 0.0001}}};
    expect_close(mixing_time(std::vector(2, seldom_on)), (100 + 10'000) / 2.0);
    expect_close(mixing_time(std::vector(1000, seldom_on)), 1 / 0.0101);
    expect_close(longest_mixing_time(std::vector(1000, seldom_on)), 100 + 10'000);
    expect_close(seldom_on.variance_rate(), seldom_on.count_variance(1e10) / 1e10);
}

TEST(MmppArrivals, AnIdleInputNeverSends) {
    EXPECT_TRUE(std::isinf(
        mmpp_arrivals(fit_self_similar(0, {0.8, 0.5}), random_stream(1, "", 0)).next_gap()));
}

count_statistics sample_counts(const mmpp& process, double windows) {
    mmpp_arrivals arrivals(process, random_stream(1, "arrivals", 0));
    count_statistics counts;
    for (double time = arrivals.next_gap(); time < windows; time += arrivals.next_gap())
        counts.add(static_cast<std::uint64_t>(time));
    return counts;
}

TEST(CountStatistics, TellsSelfSimilarTrafficFromPoisson) {
    // The tolerances are about four standard deviations of each estimate over seeds.
    const count_statistics poisson = sample_counts({.poisson_rate = 2, .sources = {}}, 1e6);
    EXPECT_NEAR(poisson.correlation().value_or(1), 0, 0.004);
    EXPECT_NEAR(poisson.hurst().value_or(hurst_estimate{}).hurst, 0.5, 0.028);

    const mmpp process = fit_self_similar(2, {0.82, 0.582});
    const count_statistics bursty = sample_counts(process, 1e6);
    const hurst_estimate estimate = bursty.hurst().value_or(hurst_estimate{});
    const double slope = std::log(process.count_variance(estimate.longest_block) /
                                  process.count_variance(estimate.shortest_block)) /
                         std::log(estimate.longest_block / estimate.shortest_block);
    EXPECT_NEAR(bursty.correlation().value_or(0), 0.582, 0.013);
    EXPECT_NEAR(estimate.hurst, slope / 2, 0.08);
}

}  // namespace
}  // namespace crosspoint::traffic
