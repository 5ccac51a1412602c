#include <crosspoint/rtl_models/scheduler.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "rtl_models/schedulers/registry.hpp"

namespace crosspoint::rtl {
namespace {

using traffic::random_stream;
using pairs = std::set<std::pair<unsigned, unsigned>>;
using weight_of = std::function<std::int64_t(unsigned, unsigned)>;

const std::vector<switch_size> small_sizes{{1, 1}, {2, 2}, {3, 3}, {5, 5}, {3, 6}, {6, 2}};
const std::vector<switch_size> all_sizes{{1, 1}, {3, 3}, {5, 5}, {3, 6}, {6, 1}, {67, 67}};

template <class StateOf>
request_matrix requests_of(switch_size size, StateOf state_of) {
    request_matrix requests(size);
    for (unsigned input = 0; input < size.inputs; ++input) {
        for (unsigned output = 0; output < size.outputs; ++output) {
            requests.queues.push_back(state_of(input, output));
            requests.set(input, output, requests.queues.back().length > 0);
        }
    }
    return requests;
}

request_matrix random_requests(switch_size size, random_stream& random, unsigned most = 9) {
    const unsigned eighths = 1 + random.below(8);
    return requests_of(size, [&](unsigned, unsigned) {
        if (random.below(8) >= eighths) return queue_state{};
        return queue_state{1 + random.below(most), random.below(most)};
    });
}

pairs step(scheduler& matcher, const request_matrix& requests) {
    matching chosen;
    matcher.choose(requests, chosen);
    matcher.commit(requests, chosen);
    pairs made;
    std::set<unsigned> inputs, outputs;
    for (const connection each : chosen) {
        EXPECT_TRUE(requests.test(each.input, each.output));
        EXPECT_TRUE(inputs.insert(each.input).second && outputs.insert(each.output).second);
        made.emplace(each.input, each.output);
    }
    return made;
}

bool is_free(const pairs& made, unsigned input, unsigned output) {
    return std::none_of(made.begin(), made.end(),
                        [&](auto each) { return each.first == input || each.second == output; });
}

std::int64_t total(const pairs& made, const weight_of& weight) {
    std::int64_t sum = 0;
    for (const auto& [input, output] : made) sum += weight(input, output);
    return sum;
}

std::int64_t best_by_brute_force(const request_matrix& requests, const weight_of& weight,
                                 unsigned input = 0, unsigned taken = 0) {
    if (input == requests.by_input.rows()) return 0;
    std::int64_t best = best_by_brute_force(requests, weight, input + 1, taken);
    for (unsigned output = 0; output < requests.by_input.columns(); ++output) {
        if (!requests.test(input, output) || (taken >> output & 1) != 0) continue;
        best =
            std::max(best, weight(input, output) + best_by_brute_force(requests, weight, input + 1,
                                                                       taken | 1U << output));
    }
    return best;
}

TEST(every_scheduler, is_legal_and_pure_and_can_be_copied) {
    random_stream random(1, "test", 0);
    for (const scheduler_kind& kind : scheduler_kinds()) {
        for (const switch_size size : all_sizes) {
            SCOPED_TRACE(testing::Message() << kind.name << ' ' << size.inputs);
            const auto matcher = make_scheduler(kind.name, {.size = size, .iterations = 2});
            for (int slot = 0; slot < 20; ++slot) {
                const auto copy = matcher->clone();
                matching discarded;
                matcher->choose(random_requests(size, random), discarded);
                const request_matrix requests = random_requests(size, random);
                ASSERT_EQ(step(*matcher, requests), step(*copy, requests));
            }
        }
    }
}

TEST(every_scheduler, refuses_what_it_cannot_use) {
    for (const scheduler_kind& kind : scheduler_kinds()) {
        EXPECT_THROW(make_scheduler(kind.name, {.size = {0, 1}}), std::invalid_argument);
        EXPECT_THROW(make_scheduler(kind.name, {.size = {1, ~0U}}), std::invalid_argument);
        const auto matcher = make_scheduler(kind.name, {.size = {2, 2}});
        if (!matcher->reads_queues()) continue;
        EXPECT_THROW(step(*matcher, request_matrix({2, 2})), std::invalid_argument) << kind.name;
    }
}

TEST(maximum_matchings, equal_brute_force) {
    random_stream random(2, "test", 0);
    for (const switch_size size : small_sizes) {
        request_matrix requests;
        const weight_of one = [](unsigned, unsigned) { return 1; };
        const weight_of length = [&](unsigned i, unsigned j) { return requests.length(i, j); };
        const weight_of age = [&](unsigned i, unsigned j) { return requests.age(i, j) + 1; };
        const weight_of ports = [&](unsigned i, unsigned j) {
            std::int64_t cells = 0;
            for (unsigned k = 0; k < size.outputs; ++k) cells += requests.length(i, k);
            for (unsigned k = 0; k < size.inputs; ++k) cells += requests.length(k, j);
            return cells;
        };
        for (const auto& [name, weight] : {std::pair{"maximum-size", one},
                                           {"maximum-weight", length},
                                           {"maximum-weight-age", age},
                                           {"lpf", ports},
                                           {"lpf", one}}) {
            const auto matcher = make_scheduler(name, {.size = size});
            for (int slot = 0; slot < 100; ++slot) {
                requests = random_requests(size, random);
                ASSERT_EQ(total(step(*matcher, requests), weight),
                          best_by_brute_force(requests, weight))
                    << name << '\n'
                    << requests;
            }
        }
    }
}

// An assignment is best just if no cycle of exchanges gains, which Floyd and Warshall's method
// finds.
bool can_be_improved(const request_matrix& requests, pairs made) {
    const unsigned side = requests.by_input.rows();
    for (unsigned queue = 0; queue < side * side; ++queue) {
        if (is_free(made, queue / side, queue % side)) made.emplace(queue / side, queue % side);
    }
    std::vector<std::vector<std::int64_t>> gain;
    for (const auto& [input, output] : made) {
        gain.emplace_back();
        for (const auto& other : made) {
            gain.back().push_back(std::int64_t{requests.length(input, other.second)} -
                                  requests.length(input, output));
        }
    }
    for (unsigned via = 0; via < side; ++via) {
        for (unsigned from = 0; from < side; ++from) {
            for (unsigned to = 0; to < side; ++to) {
                gain[from][to] = std::max(gain[from][to], gain[from][via] + gain[via][to]);
            }
            if (gain[from][from] > 0) return true;
        }
    }
    return false;
}

TEST(maximum_matchings, leave_no_gainful_exchange_in_a_large_switch) {
    random_stream random(9, "test", 0);
    const auto matcher = make_scheduler("maximum-weight", {.size = {67, 67}});
    for (const unsigned one_in : {1, 4, 20, 60}) {
        for (const unsigned most : {2U, ~0U}) {
            const request_matrix requests = requests_of({67, 67}, [&](unsigned, unsigned) {
                return queue_state{random.below(one_in) == 0 ? 1 + random.below(most) : 0};
            });
            EXPECT_FALSE(can_be_improved(requests, step(*matcher, requests)));
            EXPECT_TRUE(can_be_improved(requests, {}));
        }
    }
}

// From the heaviest request down, the first that an output meets is its grant, and the first grant
// that an input meets is accepted.
pairs heaviest_first(const request_matrix& requests, bool by_age, unsigned iterations) {
    const unsigned outputs = requests.by_input.columns();
    std::set<std::tuple<std::uint32_t, unsigned, unsigned>, std::greater<>> edges;
    for (unsigned queue = 0; queue < requests.queues.size(); ++queue) {
        const auto [length, age] = requests.queues[queue];
        if (length > 0) edges.emplace(by_age ? age : length, queue / outputs, queue % outputs);
    }
    pairs made;
    for (; iterations > 0; --iterations) {
        const pairs before = made;
        std::set<unsigned> has_granted;
        for (const auto& [weight, input, output] : edges) {
            if (!is_free(before, input, output) || !has_granted.insert(output).second) continue;
            if (is_free(made, input, output)) made.emplace(input, output);
        }
    }
    return made;
}

TEST(ilqf_and_iocf, equal_a_sorted_sweep_when_there_are_no_ties) {
    random_stream random(3, "test", 0);
    for (const switch_size size : small_sizes) {
        for (const auto& [by_age, iterations] : {std::pair{false, 1U}, {false, 3}, {true, 2}}) {
            const auto matcher = make_scheduler(by_age ? "iocf" : "ilqf", {size, iterations});
            for (int slot = 0; slot < 100; ++slot) {
                const request_matrix requests = random_requests(size, random, 1U << 30);
                ASSERT_EQ(step(*matcher, requests), heaviest_first(requests, by_age, iterations));
            }
        }
    }
}

TEST(wavefront, equals_a_sweep_of_the_diagonals) {
    random_stream random(4, "test", 0);
    for (const switch_size size : all_sizes) {
        const unsigned side = std::max(size.inputs, size.outputs);
        const auto matcher = make_scheduler("wavefront", {.size = size});
        for (unsigned slot = 0; slot < 20; ++slot) {
            const request_matrix requests = random_requests(size, random);
            pairs expected;
            for (unsigned wave = 0; wave < side; ++wave) {
                for (unsigned queue = 0; queue < requests.queues.size(); ++queue) {
                    const unsigned i = queue / size.outputs, j = queue % size.outputs;
                    if ((i + j) % side != (slot + wave) % side || !requests.test(i, j)) continue;
                    if (is_free(expected, i, j)) expected.emplace(i, j);
                }
            }
            ASSERT_EQ(step(*matcher, requests), expected);
        }
    }
}

// One iteration by the textbook, with pointers as numbers. Side 0 chooses first.
class naive_round_robin {
public:
    naive_round_robin(unsigned ports, bool inputs_first, bool moves_if_refused)
        : ports_(ports),
          inputs_first_(inputs_first),
          moves_if_refused_(moves_if_refused),
          first_(ports),
          second_(ports) {}

    pairs step(const request_matrix& requests) {
        const bit_matrix& wanted = inputs_first_ ? requests.by_input : requests.by_output;
        std::vector<unsigned> picked(ports_);
        for (unsigned port = 0; port < ports_; ++port) {
            picked[port] =
                scan(first_[port], [&](unsigned other) { return wanted.test(port, other); });
            if (moves_if_refused_ && picked[port] < ports_) first_[port] = picked[port] + 1;
        }
        pairs made;
        for (unsigned port = 0; port < ports_; ++port) {
            const unsigned other =
                scan(second_[port], [&](unsigned k) { return picked[k] == port; });
            if (other == ports_) continue;
            second_[port] = other + 1;
            first_[other] = port + 1;
            made.insert(inputs_first_ ? std::pair{other, port} : std::pair{port, other});
        }
        return made;
    }

private:
    [[nodiscard]] unsigned scan(unsigned pointer, const std::function<bool(unsigned)>& asks) const {
        for (unsigned k = 0; k < ports_; ++k) {
            if (asks((pointer + k) % ports_)) return (pointer + k) % ports_;
        }
        return ports_;
    }

    unsigned ports_;
    bool inputs_first_, moves_if_refused_;
    std::vector<unsigned> first_, second_;
};

TEST(round_robin_matchings, equal_the_textbook) {
    random_stream random(5, "test", 0);
    for (const unsigned ports : {1, 3, 4, 67}) {
        for (const std::string_view name : {"rrm", "drrm", "weighted-round-robin"}) {
            const auto matcher = make_scheduler(name, {.size = {ports, ports}});
            naive_round_robin reference(ports, name == "drrm", name == "rrm");
            for (int slot = 0; slot < 100; ++slot) {
                const request_matrix requests = random_requests({ports, ports}, random);
                ASSERT_EQ(step(*matcher, requests), reference.step(requests)) << name;
            }
        }
    }
}

pairs unbeaten(const request_matrix& requests, const std::vector<std::vector<bool>>& beats) {
    pairs winners;
    for (unsigned i = 0; i < beats.size(); ++i) {
        bool wins = requests.test(i, 0);
        for (unsigned k = 0; k < beats.size(); ++k) wins &= !(requests.test(k, 0) && beats[k][i]);
        if (wins) winners.emplace(i, 0);
    }
    return winners;
}

TEST(arbiters, equal_a_priority_matrix) {
    random_stream random(6, "test", 0);
    for (const unsigned ports : {1, 5, 67}) {
        for (const bool fixed : {true, false}) {
            const auto arbiter = make_scheduler(fixed ? "fixed-priority" : "matrix", {{ports, 1}});
            std::vector beats(ports, std::vector<bool>(ports));
            for (unsigned i = 0; i < ports; ++i)
                std::fill(beats[i].begin() + i + 1, beats[i].end(), true);
            for (int slot = 0; slot < 200; ++slot) {
                const request_matrix requests = random_requests({ports, 1}, random);
                const pairs winners = unbeaten(requests, beats);
                ASSERT_EQ(step(*arbiter, requests), winners);
                for (unsigned k = 0; k < ports && !fixed && !winners.empty(); ++k) {
                    beats[k][winners.begin()->first] = true;
                    beats[winners.begin()->first][k] = false;
                }
            }
        }
    }
}

TEST(arbiters, weighted_round_robin_gives_each_its_weight_in_turn) {
    const auto arbiter =
        make_scheduler("weighted-round-robin", {.size = {4, 1}, .weights = {2, 9, 1, 3}});
    const request_matrix requests =
        requests_of({4, 1}, [](unsigned input, unsigned) { return queue_state{input != 1}; });
    std::string order;
    for (int slot = 0; slot < 12; ++slot) {
        order += std::to_string(step(*arbiter, requests).begin()->first);
    }
    EXPECT_EQ(order, "002333002333");
    EXPECT_THROW(make_scheduler("weighted-round-robin", {.size = {4, 1}, .weights = {1, 2}}),
                 std::invalid_argument);
}

// Input 0 has 1 and 3 cells for the two outputs, and input 1 has 2 cells for output 1.
TEST(qps, proposes_in_proportion_and_accepts_the_longest) {
    const auto matcher = make_scheduler("qps", {.size = {2, 2}});
    const request_matrix requests = requests_of({2, 2}, [](unsigned input, unsigned output) {
        return queue_state{input == 0 ? 1 + 2 * output : 2 * output};
    });
    constexpr int slots = 20'000;
    int both = 0;
    for (int slot = 0; slot < slots; ++slot) {
        const pairs made = step(*matcher, requests);
        ASSERT_TRUE(made == (pairs{{0, 0}, {1, 1}}) || made == (pairs{{0, 1}}));
        both += made.size() == 2 ? 1 : 0;
    }
    EXPECT_NEAR(both, slots / 4.0, 4.5 * std::sqrt(slots * 0.25 * 0.75));
}

TEST(serena, never_does_worse_than_its_last_matching) {
    random_stream random(7, "test", 0);
    for (const switch_size size : all_sizes) {
        const auto matcher = make_scheduler("serena", {.size = size});
        pairs last;
        for (int slot = 0; slot < 100; ++slot) {
            const request_matrix requests = random_requests(size, random);
            const weight_of length = [&](unsigned i, unsigned j) { return requests.length(i, j); };
            const pairs made = step(*matcher, requests);
            ASSERT_GE(total(made, length), total(last, length));
            last = made;
        }
    }
}

// It starts from the identity. The arrivals swap 0 with 1, which gains, and 2 with 3, which loses.
TEST(serena, takes_the_heavier_half_of_each_cycle) {
    const auto matcher = make_scheduler("serena", {.size = {4, 4}});
    const auto queues = [](std::uint32_t low_swap, std::uint32_t high_swap) {
        return requests_of({4, 4}, [=](unsigned i, unsigned j) {
            if (i == j) return queue_state{low_swap == 0 ? 6U : 5U};
            return queue_state{i != (j ^ 1) ? 0 : i < 2 ? low_swap : high_swap};
        });
    };
    EXPECT_EQ(step(*matcher, queues(0, 0)), (pairs{{0, 0}, {1, 1}, {2, 2}, {3, 3}}));
    EXPECT_EQ(step(*matcher, queues(7, 4)), (pairs{{0, 1}, {1, 0}, {2, 2}, {3, 3}}));
}

}  // namespace
}  // namespace crosspoint::rtl
