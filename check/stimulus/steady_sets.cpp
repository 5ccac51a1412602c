#include "check/stimulus/steady_sets.hpp"

#include <algorithm>
#include <crosspoint/traffic/random_stream.hpp>
#include <set>

namespace crosspoint::check {
namespace {

/// What a power-up and a prelude of noise cost beside the steady steps.
constexpr std::uint64_t overhead_steps = 16;

class planner {
public:
    planner(const contract& terms, std::uint64_t seed)
        : terms_(terms), size_(terms.requesters()), random_(seed, "check sets", 0) {}

    steady_plan plan(std::uint64_t budget) {
        if (size_ <= 20 && (cost(nobody().set()) << size_) / 2 <= std::max(budget, small_budget)) {
            for (std::uint64_t bits = 1; bits >> size_ == 0; ++bits)
                add(requester_set(size_, bits));
            plan_.exhaustive = plan_.all_rival_pairs = true;
            return std::move(plan_);
        }
        add(nobody().set());
        add(rivals(true, terms_.inputs));
        add_pairs(budget * 6 / 10);
        add_drawn(budget / 20, [&] { return nobody().set(below(size_)); });
        add_drawn(budget / 10, [&] { return some_rivals(3); });
        add_drawn(budget / 10,
                  [&] { return some_rivals(std::max(terms_.inputs, terms_.outputs)); });
        add_drawn(budget / 10, [&] { return tangle(); });
        add_drawn(budget / 20, [&] { return scatter(); });
        return std::move(plan_);
    }

private:
    /// Lets the smallest designs be covered whatever the budget.
    static constexpr std::uint64_t small_budget = 20'000;

    [[nodiscard]] requester_set nobody() const { return requester_set(size_); }
    std::size_t below(std::size_t bound) {
        return random_.below(static_cast<std::uint32_t>(bound));
    }
    [[nodiscard]] std::uint64_t cost(const requester_set& set) const {
        return steps_to_hold(set, terms_) + overhead_steps;
    }

    bool add(const requester_set& set) {
        if (set.none() || !known_.insert(set).second) return false;
        plan_.sets.push_back(set);
        return true;
    }

    template <class Draw>
    void add_drawn(std::uint64_t budget, Draw draw) {
        for (std::uint64_t spent = 0; spent < budget;) {
            const requester_set set = draw();
            spent += add(set) ? cost(set) : overhead_steps;
        }
    }

    void add_pairs(std::uint64_t budget) {
        const std::uint64_t pairs = size_ * (terms_.inputs + terms_.outputs - 2) / 2;
        plan_.all_rival_pairs = pairs * cost(some_rivals(2)) <= budget;
        if (!plan_.all_rival_pairs) return add_drawn(budget, [&] { return some_rivals(2); });
        const std::size_t outputs = terms_.outputs;
        for (std::size_t a = 0; a < size_; ++a) {
            for (std::size_t b = a + 1; b % outputs != 0; ++b) add(nobody().set(a).set(b));
            for (std::size_t b = a + outputs; b < size_; b += outputs) add(nobody().set(a).set(b));
        }
    }

    /// `count` requesters of one output, or of one input.
    requester_set rivals(bool of_output, std::size_t count) {
        const std::size_t choices = of_output ? terms_.inputs : terms_.outputs;
        const std::size_t shared = below(size_ / choices);
        requester_set set = nobody();
        for (std::size_t left = std::min(count, choices); left > 0;) {
            const std::size_t other = below(choices);
            const std::size_t bit =
                of_output ? other * terms_.outputs + shared : shared * terms_.outputs + other;
            if (!set.test_set(bit)) --left;
        }
        return set;
    }

    /// From two to `most` of them.
    requester_set some_rivals(std::size_t most) {
        const bool of_output = terms_.outputs == 1 || (terms_.inputs > 1 && below(2) == 0);
        return rivals(of_output, 2 + below(std::max<std::size_t>(most, 2) - 1));
    }

    /// A few requesters, each of which shares an input or an output with the one before.
    requester_set tangle() {
        requester_set set = nobody();
        std::size_t input = below(terms_.inputs);
        std::size_t output = below(terms_.outputs);
        for (std::size_t count = 3 + below(6); count > 0; --count) {
            set.set(input * terms_.outputs + output);
            if (count % 2 == 0) {
                input = below(terms_.inputs);
            } else {
                output = below(terms_.outputs);
            }
        }
        return set;
    }

    requester_set scatter() {
        requester_set set = nobody();
        const std::size_t sixteenths = 1 + below(15);
        for (std::size_t bit = 0; bit < size_; ++bit) set[bit] = below(16) < sixteenths;
        return set;
    }

    const contract& terms_;
    std::size_t size_;
    traffic::random_stream random_;
    std::set<requester_set> known_;
    steady_plan plan_;
};

}  // namespace

std::uint64_t steps_to_hold(const requester_set& set, const contract& terms) {
    std::vector<std::uint64_t> by_input(terms.inputs), by_output(terms.outputs);
    std::uint64_t busiest = 0;
    for_each_member(set, [&](std::size_t member) {
        busiest = std::max({busiest, by_input[member / terms.outputs] += terms.weight(member),
                            by_output[member % terms.outputs] += terms.weight(member)});
    });
    const std::uint64_t rounds = terms.is_scheduler ? 6 : 24;
    return rounds * busiest + terms.latency_steps;
}

steady_plan plan_steady_sets(const contract& terms, std::uint64_t budget_steps,
                             std::uint64_t seed) {
    return planner{terms, seed}.plan(budget_steps);
}

}  // namespace crosspoint::check
