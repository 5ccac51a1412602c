#include <crosspoint/rtl_models/contention.hpp>
#include <crosspoint/rtl_models/iterative.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <map>
#include <set>

namespace crosspoint::rtl {
namespace {

using pair_set = std::set<std::pair<unsigned, unsigned>>;

const std::vector<switch_size> sizes{{1, 1},   {2, 2},   {3, 5},   {5, 3},   {16, 16}, {9, 31},
                                     {33, 17}, {64, 64}, {65, 65}, {7, 256}, {257, 9}, {1024, 3}};

request_matrix draw_requests(switch_size size, traffic::random_stream& stream) {
    request_matrix requests(size);
    const unsigned one_in = 1 + stream.below(std::max(size.inputs, size.outputs));
    for (unsigned input = 0; input < size.inputs; ++input) {
        for (unsigned output = 0; output < size.outputs; ++output) {
            requests.set(input, output, stream.below(one_in) == 0);
        }
    }
    return requests;
}

pair_set step(scheduler& tested, const request_matrix& requests) {
    matching chosen;
    matching again;
    tested.choose(requests, chosen);
    tested.choose(requests, again);
    EXPECT_EQ(chosen, again) << "choosing changed the state";
    tested.commit(requests, chosen);
    pair_set pairs;
    for (const connection made : chosen) pairs.emplace(made.input, made.output);
    EXPECT_EQ(pairs.size(), chosen.size());
    return pairs;
}

// McKeown's description, loop by loop.
class naive_islip {
public:
    naive_islip(switch_size size, unsigned iterations)
        : grant_from_(size.outputs), accept_from_(size.inputs), iterations_(iterations) {}

    pair_set step(const request_matrix& requests) {
        const std::size_t inputs = accept_from_.size();
        const std::size_t outputs = grant_from_.size();
        std::vector<bool> input_busy(inputs);
        std::vector<bool> output_busy(outputs);
        pair_set pairs;
        for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
            std::vector<std::size_t> granted(outputs);
            for (unsigned output = 0; output < outputs; ++output) {
                granted[output] = scan(grant_from_[output], inputs, [&](unsigned input) {
                    return !output_busy[output] && !input_busy[input] &&
                           requests.test(input, output);
                });
            }
            for (unsigned input = 0; input < inputs; ++input) {
                const std::size_t output = scan(accept_from_[input], outputs, [&](unsigned each) {
                    return granted[each] == input;
                });
                if (output == outputs) continue;
                pairs.emplace(input, output);
                input_busy[input] = output_busy[output] = true;
                if (iteration > 0) continue;
                grant_from_[output] = (input + 1) % inputs;
                accept_from_[input] = (output + 1) % outputs;
            }
        }
        return pairs;
    }

private:
    template <class Wanted>
    static std::size_t scan(std::size_t from, std::size_t count, Wanted wanted) {
        for (std::size_t offset = 0; offset < count; ++offset) {
            if (wanted((from + offset) % count)) return (from + offset) % count;
        }
        return count;
    }

    std::vector<std::size_t> grant_from_;
    std::vector<std::size_t> accept_from_;
    unsigned iterations_;
};

TEST(Islip, MatchesANaiveReferenceSlotForSlot) {
    traffic::random_stream stream(1, "requests", 0);
    for (const switch_size size : sizes) {
        for (const unsigned iterations : {1, 2, 5}) {
            const auto tested = make_scheduler("islip", {size, iterations});
            naive_islip reference(size, iterations);
            for (int slot = 0; slot < 100; ++slot) {
                const request_matrix requests = draw_requests(size, stream);
                ASSERT_EQ(step(*tested, requests), reference.step(requests))
                    << size.inputs << 'x' << size.outputs << ", slot " << slot;
            }
        }
    }
}

void expect_maximal_matching(const pair_set& pairs, const request_matrix& requests) {
    std::set<unsigned> inputs;
    std::set<unsigned> outputs;
    for (const auto& [input, output] : pairs) {
        ASSERT_TRUE(requests.test(input, output));
        ASSERT_TRUE(inputs.insert(input).second && outputs.insert(output).second);
    }
    for (unsigned input = 0; input < requests.by_input.rows(); ++input) {
        for (unsigned output = 0; output < requests.by_output.rows(); ++output) {
            ASSERT_TRUE(!requests.test(input, output) || inputs.contains(input) ||
                        outputs.contains(output));
        }
    }
}

TEST(IterativeSchedulers, ReachAMaximalMatchingWithEnoughIterations) {
    traffic::random_stream stream(2, "requests", 0);
    for (const switch_size size : sizes) {
        const scheduler_parameters parameters{size, 1'000'000};
        for (const auto& tested :
             {make_scheduler("pim", parameters), make_scheduler("islip", parameters),
              make_scheduler("pim-input-first", parameters),
              make_restricted_contention(parameters)}) {
            for (int slot = 0; slot < 20; ++slot) {
                const request_matrix requests = draw_requests(size, stream);
                expect_maximal_matching(step(*tested, requests), requests);
            }
        }
    }
}

// Dense requests and many slots, so that the vector code meets the draws that it must work out in
// full, and would be seen to round them wrongly.
TEST(IterativeSchedulers, ChooseAlikeWithAndWithoutVectorInstructions) {
    traffic::random_stream stream(3, "requests", 0);
    for (const switch_size size : {switch_size{7, 13}, {32, 20}, {64, 64}, {1, 64}, {70, 300}}) {
        for (const char* name : {"pim", "pim-input-first", "islip"}) {
            const auto quick = make_scheduler(name, {size, 3});
            setenv("CROSSPOINT_PORTABLE", "1", 1);
            const auto plain = make_scheduler(name, {size, 3});
            unsetenv("CROSSPOINT_PORTABLE");
            request_matrix requests(size);
            for (unsigned slot = 0; slot < 300'000 / size.outputs; ++slot) {
                for (unsigned change = 0; change < 8; ++change) {
                    requests.set(stream.below(size.inputs), stream.below(size.outputs),
                                 stream.below(4) > 0);
                }
                matching chosen;
                matching expected;
                quick->choose(requests, chosen);
                plain->choose(requests, expected);
                ASSERT_EQ(chosen, expected) << name << ' ' << size.inputs << ", slot " << slot;
                quick->commit(requests, chosen);
                plain->commit(requests, expected);
            }
        }
    }
}

// Scanning from a random offset would give the second of two neighbours one grant in `ports`.
TEST(RandomArbiter, IsUniformOverNeighboursAndAcrossWords) {
    constexpr int slots = 30'000;
    for (const std::vector<unsigned>& inputs :
         {std::vector{3U, 4U}, {0U, 1U, 63U}, {63U, 64U, 65U, 199U}, {0U, 1U, 500U, 512U, 1023U}}) {
        const switch_size size{std::max(16U, inputs.back() + 1), 1};
        request_matrix requests(size);
        for (const unsigned input : inputs) requests.set(input, 0);
        // The contest is at the grant arbiter in the first, and at the accept arbiter in the
        // second.
        for (const char* name : {"pim", "pim-input-first"}) {
            const auto tested = make_scheduler(name, {size});
            std::map<unsigned, int> wins;
            for (int slot = 0; slot < slots; ++slot) ++wins[step(*tested, requests).begin()->first];
            const double share = 1 / static_cast<double>(inputs.size());
            for (const unsigned input : inputs) {
                EXPECT_NEAR(wins[input], slots * share, 5 * std::sqrt(slots * share * (1 - share)))
                    << name;
            }
        }
    }
}

TEST(FreeContention, LetsAnInputWinSeveralOutputs) {
    request_matrix requests({2, 4});
    for (const unsigned output : {0, 3}) requests.set(1, output);
    EXPECT_EQ(step(*make_free_contention({{2, 4}}), requests), (pair_set{{1, 0}, {1, 3}}));
}

TEST(IterativeSchedulers, RefuseWhatCannotBeBuilt) {
    EXPECT_THROW(make_scheduler("pim", {{4, 4}, 0}), std::invalid_argument);
    EXPECT_THROW(make_scheduler("pim", {{0, 4}}), std::invalid_argument);
    EXPECT_THROW(make_scheduler("islip", {{4, 1025}}), std::invalid_argument);
    EXPECT_THROW(make_scheduler("slip", {{4, 4}}), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::rtl
