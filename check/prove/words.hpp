#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "check/prove/circuit.hpp"

/// Several nets, as a set with a bit for each member or as a number with its lowest bit first.
/// The two sides of an operator have the same size.
namespace crosspoint::check::prove {

using word = std::vector<net>;

word operator~(word a);
word operator&(word a, const word& b);
word operator|(word a, const word& b);
word operator&(word a, net b);
word mux(net choice, word if_high, const word& if_low);

net any(const word& set);
net several(const word& set);
/// Bit k says that the set has more than k members.
word tally(const word& set, std::size_t most);
/// The lowest member alone.
word lowest(const word& set);
/// The word of `choices` that the one member of `which` names; zeros if it is empty.
word pick(const word& which, const std::vector<word>& choices);

word constant(std::uint64_t value, std::size_t bits);
net same(const word& a, const word& b);
net is(const word& number, std::uint64_t value);
net is_below(const word& number, std::uint64_t limit);
/// It wraps round.
word plus(word a, const word& b);
/// A set with the one member `number`; empty if that is `size` or more.
word decoded(const word& number, std::size_t size);

word inputs(circuit& logic, std::size_t bits);
/// An input that takes every value from `least` to `most`, and no other.
word input_between(circuit& logic, std::uint64_t least, std::uint64_t most, std::size_t bits);

/// The 64 bits from `first` on, or as many as there are.
std::uint64_t number_in(const playback& played, const word& number, std::size_t first = 0);

/// Makes the registers of monitors and stimulus. A reset of the design clears them all.
class memory {
public:
    explicit memory(circuit& logic, net reset = net{false}) : logic_(&logic), reset_(reset) {}

    [[nodiscard]] circuit& logic() const { return *logic_; }
    [[nodiscard]] net reset() const { return reset_; }

    /// These start low. `keep` gives them their next value.
    [[nodiscard]] net bit() const { return logic_->reg(); }
    [[nodiscard]] word bits(std::size_t count) const;
    void keep(net held, net next) const { logic_->drive(held, next & ~reset_); }
    void keep(const word& held, const word& next) const;

    /// Its value in the step before.
    [[nodiscard]] net before(net now) const;
    [[nodiscard]] word before(const word& now) const;
    /// Any value, but the same in every step. A proof for it is a proof for all values.
    [[nodiscard]] word any_constant(std::size_t count) const;
    /// Any one of that many, or none, as a set.
    [[nodiscard]] word any_member(std::size_t size) const;
    /// High when `event` occurs for time number `limit` + 1 since the step after `restart`.
    [[nodiscard]] net exceeds(net event, net restart, std::uint64_t limit) const;

private:
    circuit* logic_;
    net reset_;
};

}  // namespace crosspoint::check::prove
