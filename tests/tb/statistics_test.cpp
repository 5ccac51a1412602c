#include <boost/random/normal_distribution.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <cmath>
#include <numeric>

#include "tb/measure/batch_series.hpp"
#include "tb/measure/fairness.hpp"
#include "tb/measure/series_statistics.hpp"
#include "tb/verdict/judge.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

std::vector<double> autoregressive(double correlation, std::uint64_t seed) {
    traffic::random_stream stream(seed, "noise", 0);
    boost::random::normal_distribution<> noise;
    std::vector<double> series{noise(stream) / std::sqrt(1 - correlation * correlation)};
    while (series.size() < 192) series.push_back(correlation * series.back() + noise(stream));
    return series;
}

TEST(ErrorOfSum, CoversTheMeanOfACorrelatedSeries) {
    constexpr int runs = 4000;
    for (const double correlation : {0.0, 0.3, 0.5}) {
        int covered = 0;
        for (int seed = 0; seed < runs; ++seed) {
            const std::vector<double> series = autoregressive(correlation, seed);
            const sum_error error = error_of_sum(series);
            covered += std::abs(std::accumulate(series.begin(), series.end(), 0.0)) <=
                       student_quantile(0.05, error.degrees_of_freedom) * error.standard_error;
        }
        EXPECT_NEAR(covered, 0.95 * runs, 4 * std::sqrt(0.95 * 0.05 * runs)) << correlation;
    }
}

TEST(StudentQuantile, MatchesTheTables) {
    EXPECT_NEAR(student_quantile(0.05, 10), 2.228, 5e-4);
    EXPECT_NEAR(student_quantile(0.001, 30), 3.646, 5e-4);
}

TEST(TransientLength, FindsADecayButNoneInNoise) {
    std::vector<double> series = autoregressive(0, 1);
    EXPECT_EQ(transient_length(series), 0U);
    for (int index = 0; index < 192; ++index) series[index] += 100 * std::exp(-index / 5.0);
    EXPECT_NEAR(transient_length(series), 18, 6);  // It sinks into the noise at 5 ln 100 = 23.
    std::iota(series.begin(), series.end(), 0);
    EXPECT_GT(transient_length(series), 192U / 4);
}

TEST(Histogram, KeepsEachValueWithinItsBin) {
    for (const std::uint64_t value : {0UL, 1023UL, 1024UL, 1025UL, 2047UL, 2048UL, 123'456'789UL}) {
        histogram counted;
        counted.add(value);
        const std::size_t bin = counted.counts().size() - 1;
        EXPECT_LE(histogram::start_of(bin), value);
        EXPECT_GT(histogram::start_of(bin + 1), value);
        EXPECT_LE(value - histogram::start_of(bin), value / 512);
    }
}

TEST(BatchSeries, KeepsAllSumsInBoundedMemory) {
    batch_series series;
    double time = 0;
    for (int added = 0; added < 1500; ++added) {
        const auto length = static_cast<double>(series.next_length());
        series.add({{length}, {}});
        time += length;
        ASSERT_LE(series.batches().size(), batch_series::capacity);
    }
    const std::vector<double> lengths = series.sums(time_sum);
    EXPECT_EQ(lengths, std::vector(lengths.size(), time / static_cast<double>(lengths.size())));
}

TEST(JainIndex, RunsFromOneOverNToOne) {
    EXPECT_DOUBLE_EQ(jain_index(std::vector{2.0, 2.0, 2.0}), 1);
    EXPECT_DOUBLE_EQ(jain_index(std::vector{0.0, 5.0, 0.0, 0.0}), 0.25);
}

estimate measured(double value, double error, bool reliable = true) {
    return {.value = value,
            .standard_error = error,
            .confidence = {value - 2 * error, value + 2 * error},
            .degrees_of_freedom = 35,
            .reliable = reliable};
}

verdict verdict_of(const estimate& found, const std::vector<oracle>& oracles) {
    std::vector<metric> metrics{{"delay", found}};
    for (const oracle& each : oracles) offer(metrics, "delay", each);
    judge(metrics.front(), 1e-4);
    return metrics.front().outcome;
}

TEST(Verdict, FollowsTheKindOfOracle) {
    const estimate ten = measured(10, 0.01);
    EXPECT_EQ(verdict_of(ten, {}), verdict::unchecked);
    EXPECT_EQ(verdict_of(ten, {exact(10.03, "")}), verdict::pass);
    EXPECT_EQ(verdict_of(ten, {exact(10.06, "")}), verdict::fail);
    EXPECT_EQ(verdict_of(ten, {exact(9.94, "")}), verdict::fail);
    EXPECT_EQ(verdict_of(ten, {lower_bound(2, "")}), verdict::pass);
    EXPECT_EQ(verdict_of(ten, {lower_bound(11, "")}), verdict::fail);
    EXPECT_EQ(verdict_of(ten, {upper_bound(11, "")}), verdict::pass);
    EXPECT_EQ(verdict_of(ten, {upper_bound(9, "")}), verdict::fail);
    EXPECT_EQ(verdict_of(ten, {approximate(11, "", interval{9.9, 12})}), verdict::pass);
    EXPECT_EQ(verdict_of(ten, {approximate(11, "", interval{10.5, 12})}), verdict::fail);
    EXPECT_EQ(verdict_of(ten, {approximate(99, "")}), verdict::unchecked);
    EXPECT_EQ(verdict_of(ten, {lower_bound(2, ""), approximate(99, "")}), verdict::unchecked);
    EXPECT_EQ(verdict_of(ten, {approximate(99, ""), lower_bound(11, "")}), verdict::fail);
}

TEST(Verdict, IsInconclusiveWhenTheIntervalMeansLittle) {
    EXPECT_EQ(verdict_of(measured(10, 1), {exact(10, "")}), verdict::inconclusive);
    EXPECT_EQ(verdict_of(measured(10, 0.01, false), {exact(20, "")}), verdict::inconclusive);
}

}  // namespace
}  // namespace crosspoint::tb
