#include "rtl_models/crosspoints/side_arbiters.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/fabrics/blocks.hpp"
#include "rtl_models/schedulers/iteration_lanes.hpp"
#include "rtl_models/schedulers/pipeline.hpp"
#include "rtl_models/schedulers/port_arbiters.hpp"

namespace crosspoint::rtl {

class side_arbiters::bank {
public:
    virtual ~bank() = default;
    virtual void arbitrate(const bit_matrix& bids, matching& winners) = 0;
    virtual void branch(std::uint64_t salt) = 0;
    [[nodiscard]] virtual std::unique_ptr<bank> clone() const = 0;
};

namespace {

// Each arbiter is a random stream, or one of port_arbiters.hpp.
template <class Arbiter>
class built_in_bank final : public side_arbiters::bank {
public:
    built_in_bank(std::vector<Arbiter> arbiters, unsigned bidders)
        : arbiters_(std::move(arbiters)),
          tuned_(bit_matrix(static_cast<unsigned>(arbiters_.size()), bidders).words_per_row()) {}

    void arbitrate(const bit_matrix& bids, matching& winners) override {
        connection* next = winners.open(bids.rows());
        tuned_([&]<class Tuning>(Tuning) {
            using mask = typename Tuning::mask;
            const mask asked =
                Tuning::rows_meeting(bids, mask::first(bids.rows()), mask::first(bids.columns()));
            asked.for_each([&](unsigned row) {
                *next++ = {row, winner<Tuning>(arbiters_[row], mask::of_row(bids.words(), row))};
            });
        });
        winners.close(next);
    }
    void branch(std::uint64_t salt) override {
        if constexpr (is_random) {
            for (traffic::random_stream& stream : arbiters_) stream.branch(salt);
        }
    }
    [[nodiscard]] std::unique_ptr<bank> clone() const override {
        return std::make_unique<built_in_bank>(*this);
    }

private:
    static constexpr bool is_random = std::is_same_v<Arbiter, traffic::random_stream>;

    template <class Tuning>
    static unsigned winner(Arbiter& arbiter, const typename Tuning::mask& bidders) {
        if constexpr (is_random) {
            const std::uint64_t bits = arbiter();
            return Tuning::select(bidders, [bits](unsigned count) {
                return traffic::random_stream::uniform_below(bits, count);
            });
        } else {
            const unsigned chosen = arbiter.choose(bidders);
            arbiter.commit(chosen);
            return chosen;
        }
    }

    std::vector<Arbiter> arbiters_;
    tuner tuned_;
};

template <class Arbiter>
std::unique_ptr<side_arbiters::bank> bank_of(unsigned arbiters, unsigned bidders,
                                             const Arbiter& each) {
    return std::make_unique<built_in_bank<Arbiter>>(std::vector<Arbiter>(arbiters, each), bidders);
}

// Round robins that choose side by side, as the accepters of an iterative scheduler do.
class round_robins_in_lanes final : public side_arbiters::bank {
public:
    explicit round_robins_in_lanes(unsigned arbiters) : arbiters_({arbiters, 1, 0, ""}) {}

    void arbitrate(const bit_matrix& bids, matching& winners) override {
        const std::uint32_t before = winners.size();
        stages_in_lanes<round_robin_arbiters>::accept(arbiters_, 0, true, bids, winners);
        for (const connection* made = winners.begin() + before; made != winners.end(); ++made)
            arbiters_.favour_after(made->input, made->output);
    }
    void branch(std::uint64_t /*salt*/) override {}
    [[nodiscard]] std::unique_ptr<bank> clone() const override {
        return std::make_unique<round_robins_in_lanes>(*this);
    }

private:
    round_robin_arbiters arbiters_;
};

// A bid stands for one cell, which is all that a late grant can be sure to find.
class users_bank final : public side_arbiters::bank {
public:
    users_bank(const arbiter_choice& choice, unsigned bidders,
               const std::vector<traffic::random_stream>& seeds)
        : is_late_(choice.latency > 0), requests_({bidders, 1}) {
        requests_.queues.resize(bidders);
        for (const traffic::random_stream& seed : seeds) {
            arbiters_.emplace_back(guard_pipeline(choice.own(seed.peek()), {bidders, 1},
                                                  choice.latency, queueing::by_output),
                                   switch_size{bidders, 1});
        }
    }

    void arbitrate(const bit_matrix& bids, matching& winners) override {
        for (unsigned row = 0; row < bids.rows(); ++row) {
            for (unsigned bidder = 0; bidder < bids.columns(); ++bidder) {
                requests_.set(bidder, 0, bids.test(row, bidder));
                requests_.queues[bidder].length = bids.test(row, bidder) ? 1 : 0;
            }
            granted_.clear();
            arbiters_[row].match(requests_, granted_);
            if (granted_.empty()) continue;
            const unsigned winner = granted_[0].input;
            const bool bid = winner < bids.columns() && bids.test(row, winner);
            if (granted_.size() > 1 || (!bid && !is_late_)) {
                throw std::invalid_argument(
                    fmt::format("`arbiter-file` grants twice, or without a request, at port {}; "
                                "`check` shows how",
                                row));
            }
            // A late grant may meet a sink that has stalled since, and is then cancelled.
            if (bid) winners.push_back({row, winner});
        }
    }
    void branch(std::uint64_t salt) override {
        for (scheduling_stage& each : arbiters_) each.branch(salt);
    }
    [[nodiscard]] std::unique_ptr<bank> clone() const override {
        return std::make_unique<users_bank>(*this);
    }

private:
    bool is_late_;
    std::vector<scheduling_stage> arbiters_;
    request_matrix requests_;
    matching granted_;
};

std::unique_ptr<side_arbiters::bank> make_bank(const arbiter_choice& choice, unsigned bidders,
                                               std::vector<traffic::random_stream> streams) {
    const auto count = static_cast<unsigned>(streams.size());
    if (choice.own) return std::make_unique<users_bank>(choice, bidders, streams);
    if (choice.name == "random")
        return std::make_unique<built_in_bank<traffic::random_stream>>(std::move(streams), bidders);
    if (choice.name == "round-robin" && fits_lanes(count, bidders))
        return std::make_unique<round_robins_in_lanes>(count);
    if (choice.name == "round-robin") return bank_of(count, bidders, round_robin_arbiter());
    if (choice.name == "fixed-priority") return bank_of(count, bidders, fixed_priority_arbiter());
    if (choice.name == "matrix") return bank_of(count, bidders, matrix_arbiter(bidders));
    if (choice.name != "weighted-round-robin")
        throw std::invalid_argument("there is no arbiter named '" + choice.name + "'");
    std::vector<unsigned> weights = choice.weights;
    weights.resize(bidders, 1);
    return bank_of(count, bidders, weighted_round_robin_arbiter(std::move(weights)));
}

}  // namespace

side_arbiters::side_arbiters(const arbiter_choice& choice, unsigned arbiters, unsigned bidders,
                             std::uint64_t seed, const char* role) {
    std::vector<traffic::random_stream> streams;
    streams.reserve(arbiters);
    for (unsigned port = 0; port < arbiters; ++port) streams.emplace_back(seed, role, port);
    bank_ = make_bank(choice, bidders, std::move(streams));
}

side_arbiters::side_arbiters(const side_arbiters& other) : bank_(other.bank_->clone()) {}
side_arbiters::side_arbiters(side_arbiters&& other) noexcept = default;
side_arbiters& side_arbiters::operator=(side_arbiters&& other) noexcept = default;
side_arbiters::~side_arbiters() = default;

void side_arbiters::arbitrate(const bit_matrix& bids, matching& winners) {
    bank_->arbitrate(bids, winners);
}

void side_arbiters::branch(std::uint64_t salt) {
    bank_->branch(salt);
}

}  // namespace crosspoint::rtl
