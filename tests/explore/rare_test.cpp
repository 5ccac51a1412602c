#include <crosspoint/explore/rare.hpp>

#include <gmock/gmock.h>

#include <atomic>
#include <cmath>
#include <stdexcept>

#include "explore/rare/loss_tally.hpp"
#include "explore/rare/regression.hpp"
#include "explore/rare/restart.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::explore {
namespace {

using tb::agrees;
using tb::scenario_of;
using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

// The ordinary run is kept short, so that splitting has all to do.
tb::result rare(const std::string& words, double effort = 0.2) {
    return run_rare(scenario_of("max-duration=30000 " + words), {.effort = effort});
}

double exact_loss(const std::string& words) {
    const tb::oracle known = *tb::solve(scenario_of(words)).at("loss").expected;
    EXPECT_EQ(known.kind, tb::oracle_kind::exact);
    return known.value;
}

// Splits by hand-picked weights, and returns the loss with its standard error.
std::pair<double, double> split_by(const std::string& words, const importance& rule, pace step) {
    const tb::scenario subject = scenario_of(words);
    trajectory main(subject);
    std::vector<guide> guides{{survey(main, 0, 1), rule}};
    loss_tally tally(subject, main, guides, step);
    traffic::random_stream stream(1, "test", 0);
    effort work{.limit = 1e12};
    restart walk(main, std::span(guides), step, stream, work, tally);
    const tb::metric_plan& loss = tally.plan().metrics.front();
    constexpr int batches = 40;
    double sum = 0;
    double squares = 0;
    for (int batch = 0; batch < batches; ++batch) {
        for (int slot = 0; slot < 3000; ++slot) walk.advance();
        const std::vector<double> sums = tally.collect().sums;
        const double share = loss.scale * sums[loss.numerator] / sums[loss.denominator];
        sum += share;
        squares += share * share;
    }
    EXPECT_GT(work.branches, 1000);
    return {sum / batches, std::sqrt((squares - sum * sum / batches) / (batches - 1) / batches)};
}

TEST(restart, has_no_bias_whatever_the_importance) {
    const std::string words = "fabric=mctg ports=7 outputs=1 channels=2 load=0.22 buffer=4";
    const double truth = exact_loss(words);
    const auto rule = [](float per_cell, float per_wait, float ceiling) {
        importance made{.ceiling = ceiling, .scale = 0.3};
        made.weights[own_length] = per_cell;
        made.weights[time_to_service] = per_wait;
        return made;
    };
    // Apt; inside slots; too steep, and flat at the top; misleading; looking seldom.
    for (const auto& [chosen, step] : {std::pair{rule(0.6F, 0, 9), pace{7, 1}},
                                       {rule(0.6F, 1, 9), pace{2, 1}},
                                       {rule(1.2F, -1, 3.5F), pace{3, 1}},
                                       {rule(-1, 5, 9), pace{1, 1}},
                                       {rule(0.6F, 0, 9), pace{7, 3}}}) {
        const auto [loss, error] = split_by(words, chosen, step);
        EXPECT_NEAR(loss, truth, 4.5 * error) << step.inputs << ' ' << step.slots;
        EXPECT_LT(error, 0.06 * truth);
    }
}

TEST(regression, recovers_a_log_linear_chance) {
    traffic::random_stream stream(1, "test", 0);
    std::vector<weighted_state> states;
    feature_sums successes{};
    for (int drawn = 0; drawn < 500; ++drawn) {
        features seen{1};
        seen[own_length] = static_cast<float>(stream.below(20));
        seen[row_backlog] = static_cast<float>(stream.below(9));
        const double weight = std::exp(-0.7 * seen[own_length]);
        const double chance = std::exp(-20 + 0.8 * seen[own_length] + 0.25 * seen[row_backlog]);
        states.push_back({seen, weight});
        for (std::size_t index = 0; index < feature_count; ++index) {
            successes[index] += weight * chance * seen[index];
        }
    }
    const features fitted = fit_log_linear(states, successes, {}, 1e-6);
    EXPECT_NEAR(fitted[constant], -20, 0.05);
    EXPECT_NEAR(fitted[own_length], 0.8, 0.005);
    EXPECT_NEAR(fitted[row_backlog], 0.25, 0.005);
    EXPECT_EQ(fitted[column_backlog], 0);
}

class rare_against_exact : public testing::TestWithParam<const char*> {};

TEST_P(rare_against_exact, agrees_to_a_fifth) {
    const tb::result outcome = rare(std::string(GetParam()) + " precision=0.18");
    const double truth = exact_loss(GetParam());
    EXPECT_LT(truth, 1e-5);
    EXPECT_TRUE(agrees(outcome, "loss", truth));
    EXPECT_EQ(outcome.at("loss").outcome, tb::verdict::pass) << outcome.at("loss").reason;
    EXPECT_EQ(tb::failures_of(outcome), "");
}

INSTANTIATE_TEST_SUITE_P(
    fabrics, rare_against_exact,
    testing::Values("fabric=mctg ports=10 outputs=1 channels=4 load=0.3 buffer=28",
                    // No buffer: all that is rare happens inside one slot.
                    "fabric=mctg ports=70 outputs=1 channels=12 load=0.02 buffer=0",
                    "fabric=output ports=5 load=0.4 pattern=hotspot buffer=16",
                    "fabric=load-balanced ports=5 load=0.4 buffer=10",
                    "fabric=load-balanced ports=3 traffic=packets load=0.4 buffer=20",
                    "fabric=voq ports=2 load=0.3 buffer=7"));

TEST(rare, gives_the_positions_and_packets_of_a_load_balanced_switch) {
    const tb::result outcome =
        rare("fabric=load-balanced ports=3 traffic=packets load=0.4 buffer=16 precision=0.15");
    const auto table = std::find_if(outcome.breakdowns.begin(), outcome.breakdowns.end(),
                                    [](const auto& each) { return each.name == "positions"; });
    ASSERT_NE(table, outcome.breakdowns.end());
    EXPECT_EQ(tb::find_metric(table->rows[0].metrics, "loss")->simulated->value, 0);
    for (const unsigned position : {1, 2}) {
        for (const char* name : {"loss", "packet_loss"}) {
            const tb::metric& each = *tb::find_metric(table->rows[position].metrics, name);
            EXPECT_NEAR(each.simulated->value, each.expected->value,
                        4.5 * each.simulated->standard_error);
            EXPECT_LT(each.simulated->standard_error, 0.15 * each.expected->value);
        }
    }
    EXPECT_GT(outcome.at("packet_loss").simulated->value, 0);
    EXPECT_EQ(tb::failures_of(outcome), "");
}

TEST(rare, has_intervals_that_cover_the_truth_across_seeds) {
    const std::string words = "fabric=output ports=3 load=0.5 buffer=8";
    const double truth = exact_loss(words);
    constexpr int seeds = 20;
    int covered = 0;
    double mean = 0;
    double variance = 0;
    for (int seed = 1; seed <= seeds; ++seed) {
        const tb::estimate found =
            *rare(words + " precision=0.2 seed=" + std::to_string(seed), 0.03).at("loss").simulated;
        covered += found.confidence.low <= truth && truth <= found.confidence.high ? 1 : 0;
        mean += found.value / seeds;
        variance += std::pow(found.standard_error / seeds, 2);
    }
    // Honest intervals cover fewer than 15 of 20 three times in 10,000.
    EXPECT_GE(covered, 15);
    EXPECT_NEAR(mean, truth, 4 * std::sqrt(variance));
    EXPECT_LT(std::sqrt(variance), 0.03 * truth);
}

class rare_against_brute_force : public testing::TestWithParam<const char*> {};

TEST_P(rare_against_brute_force, agrees) {
    const std::string words = GetParam();
    const tb::estimate plain =
        *tb::simulate(scenario_of(words + " duration=2000000 seed=2")).at("loss").simulated;
    const tb::result outcome = rare(words + " precision=0.15", 0.06);
    ASSERT_TRUE(outcome.figures.contains("splitting_copies"));
    EXPECT_GT(outcome.figures.at("splitting_factor"), 10);
    EXPECT_TRUE(agrees(outcome, "loss", plain.value, plain.standard_error));
    EXPECT_LT(std::hypot(plain.standard_error, outcome.at("loss").simulated->standard_error),
              0.2 * plain.value);
}

INSTANTIATE_TEST_SUITE_P(
    fabrics, rare_against_brute_force,
    testing::Values("ports=4 scheduler=islip iterations=2 load=0.6 buffer=5",
                    "fabric=fifo ports=5 load=0.4 buffer=6",
                    "fabric=bifurcated ports=4 contention=restricted load=0.5 buffer=5",
                    "ports=4 speedup=2 load=0.6 buffer=4 output-buffer=7"));

TEST(rare, gives_one_result_for_one_seed) {
    const std::string words = "fabric=output ports=3 load=0.5 buffer=8 precision=0.3";
    const std::string first = tb::to_json(rare(words, 0.02));
    EXPECT_EQ(first, tb::to_json(rare(words, 0.02)));
    EXPECT_NE(rare(words, 0.02).at("loss").simulated->value,
              rare(words + " seed=2", 0.02).at("loss").simulated->value);
}

TEST(rare, gives_a_limit_for_a_loss_beyond_its_effort) {
    const std::string words = "fabric=output ports=3 load=0.5 buffer=300";
    const tb::result outcome = rare(words, 0.05);
    const tb::metric& loss = outcome.at("loss");
    EXPECT_EQ(loss.outcome, tb::verdict::inconclusive);
    EXPECT_EQ(loss.simulated->value, 0);
    EXPECT_GT(loss.simulated->confidence.high, 0);
    EXPECT_LT(loss.simulated->confidence.high, 1e-9);
}

TEST(rare, leaves_a_common_loss_to_the_ordinary_run) {
    const tb::result outcome = rare("fabric=output ports=4 load=0.9 buffer=2");
    EXPECT_THAT(outcome.notes, Contains(HasSubstr("Splitting was not used")));
    EXPECT_EQ(outcome.at("loss").outcome, tb::verdict::pass);
}

TEST(rare, ends_where_nothing_can_be_lost) {
    for (const char* words : {"ports=1 buffer=1 load=0.7", "ports=3 buffer=2 load=0"}) {
        const tb::result outcome = rare(words, 0.005);
        EXPECT_EQ(outcome.at("loss").simulated.value_or(tb::estimate{}).value, 0);
        EXPECT_EQ(tb::failures_of(outcome), "");
    }
}

TEST(rare, stops_when_interrupted) {
    std::atomic<bool> interrupt = false;
    const tb::result outcome = run_rare(
        scenario_of("fabric=output ports=3 load=0.5 buffer=8 duration=9000"),
        {.run = {.interrupt = &interrupt}, .on_splitting = [&](double) { interrupt = true; }});
    EXPECT_EQ(outcome.run->stopped, tb::stop_reason::interrupted);
    EXPECT_EQ(outcome.at("loss").outcome, tb::verdict::inconclusive);
}

TEST(rare, refuses_what_it_cannot_split) {
    for (const auto& [words, key] :
         {std::pair{"load=0.5", "`buffer`"},
          {"buffer=4 traffic=saturated", "`traffic`"},
          {"fabric=output buffer=4 traffic=periodic frame=20", "`traffic`"}}) {
        const tb::scenario subject = scenario_of(words);
        EXPECT_THAT([&] { run_rare(subject); },
                    ThrowsMessage<std::invalid_argument>(HasSubstr(key)));
    }
}

}  // namespace
}  // namespace crosspoint::explore
