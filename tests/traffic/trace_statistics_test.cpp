#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <numeric>

#include <crosspoint/traffic/random_stream.hpp>

#include "traffic/trace/count_statistics.hpp"
#include "traffic/trace/length_distribution.hpp"

namespace crosspoint::traffic {
namespace {

double mean_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double scatter_of(const std::vector<double>& values, std::size_t lag = 0) {
    const double mean = mean_of(values);
    double sum = 0;
    for (std::size_t at = lag; at < values.size(); ++at)
        sum += (values[at] - mean) * (values[at - lag] - mean);
    return sum;
}

double block_variance(const std::vector<double>& counts, std::size_t size) {
    std::vector<double> blocks(counts.size() / size);
    for (std::size_t at = 0; at < blocks.size() * size; ++at) blocks[at / size] += counts[at];
    return scatter_of(blocks) / static_cast<double>(blocks.size() - 1);
}

TEST(CountStatistics, AgreesWithAnArrayOfCounts) {
    for (int seed = 0; seed < 20; ++seed) {
        random_stream random(seed, "counts", 0);
        // Between 32 and 64 blocks of 32 windows: blocks of 8, 16 and 32 qualify.
        std::vector<double> counts(1024 + random.below(1024));
        count_statistics statistics;
        bool busy = seed % 2 == 0;
        for (std::size_t window = 0; window < counts.size(); ++window) {
            if (random.below(5) == 0) busy = !busy;
            counts[window] = busy ? random.below(20) : 0;
            for (int arrival = 0; arrival < counts[window]; ++arrival) statistics.add(window);
        }
        statistics.add(counts.size());
        EXPECT_NEAR(statistics.correlation().value_or(2),
                    scatter_of(counts, 1) / scatter_of(counts), 1e-12);
        // The least-squares slope through three evenly spaced points is that between the outer two.
        EXPECT_NEAR(statistics.hurst().value_or(hurst_estimate{}).hurst,
                    std::log2(block_variance(counts, 32) / block_variance(counts, 8)) / 4, 1e-12);
    }
}

TEST(CountStatistics, GivesNoEstimateWithoutTheDataForIt) {
    count_statistics statistics;
    for (std::uint64_t window = 0; window < 10'000; ++window) statistics.add(window);
    EXPECT_FALSE(statistics.correlation());
    EXPECT_FALSE(statistics.hurst());
    statistics.add(std::uint64_t{1} << 60);
    EXPECT_TRUE(statistics.correlation());
}

TEST(LengthDistribution, PaddingOfTwoPacketsByHand) {
    const length_distribution lengths({{64, 1}, {65, 1}});
    const padding_overhead padding = lengths.padding(64, 4);  // 68 - 64 and 136 - 65.
    EXPECT_DOUBLE_EQ(padding.mean_bytes, 37.5);
    EXPECT_DOUBLE_EQ(padding.deviation_bytes, 33.5);
    EXPECT_DOUBLE_EQ(padding.speedup, 204.0 / 129);
    EXPECT_EQ(lengths.best_cell(4).cell_bytes, 65U);
    EXPECT_EQ(lengths.quantile(0.5), 64U);
    EXPECT_EQ(lengths.quantile(0.51), 65U);
    EXPECT_DOUBLE_EQ(lengths.deviation(), 0.5);
}

TEST(LengthDistribution, TheBestCellAgreesWithBruteForce) {
    for (std::uint32_t header = 0; header < 12; ++header) {
        random_stream random(header, "lengths", 0);
        std::map<std::uint32_t, std::uint64_t> by_length;
        for (int packet = 0; packet < 200; ++packet)
            ++by_length[random.below(3) == 0 ? 64 : 1 + random.below(1518)];
        std::vector<length_distribution::entry> entries;
        entries.reserve(by_length.size());
        for (const auto& [bytes, packets] : by_length) entries.push_back({bytes, packets});

        std::vector<double> excess(2000);
        for (std::size_t cell = 1; cell <= excess.size(); ++cell)
            for (const auto [bytes, packets] : entries)
                excess[cell - 1] +=
                    static_cast<double>(packets) * (std::ceil(bytes / static_cast<double>(cell)) *
                                                        static_cast<double>(cell + header) -
                                                    bytes);
        const auto least = std::min_element(excess.begin(), excess.end());
        const padding_overhead best = length_distribution(entries).best_cell(header);
        EXPECT_EQ(best.cell_bytes, least - excess.begin() + 1);
        EXPECT_DOUBLE_EQ(best.mean_bytes, *least / 200);
    }
}

}  // namespace
}  // namespace crosspoint::traffic
