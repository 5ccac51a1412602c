#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace crosspoint::rtl {

/// How the ports on one side of a switch choose.
struct arbiter_choice {
    std::string name = "random";      ///< A value of the key `arbiter`.
    std::vector<unsigned> weights{};  ///< By bidder, for `weighted-round-robin`; empty if equal.
    /// In place of `name`: makes a scheduler of one output from a seed, to serve as one arbiter.
    /// Its grants may come `latency` slots late.
    std::function<std::unique_ptr<scheduler>(std::uint64_t seed)> own{};
    unsigned latency = 0;
};

/// An arbiter for each port on one side. They know nothing of each other, so unlike a scheduler's
/// choices, several may name the same bidder.
class side_arbiters {
public:
    /// `role` names the random streams.
    side_arbiters(const arbiter_choice& choice, unsigned arbiters, unsigned bidders,
                  std::uint64_t seed, const char* role);
    side_arbiters(const side_arbiters& other);
    side_arbiters(side_arbiters&& other) noexcept;
    side_arbiters& operator=(side_arbiters&& other) noexcept;
    ~side_arbiters();

    /// Row a of `bids` has the bidders of arbiter a. Appends {arbiter, winner} for each arbiter
    /// that grants, and moves its priority. Throws std::invalid_argument if a user's arbiter grants
    /// twice, or grants one that does not bid.
    void arbitrate(const bit_matrix& bids, matching& winners);

    void branch(std::uint64_t salt);

    class bank;

private:
    std::unique_ptr<bank> bank_;
};

}  // namespace crosspoint::rtl
