#include "check/prove/words.hpp"

#include <bit>

namespace crosspoint::check::prove {
namespace {

/// A count up to this has a register for each value, which PDR handles much better than binary.
constexpr std::uint64_t most_unary_count = 128;

}  // namespace

word operator~(word a) {
    for (net& each : a) each = ~each;
    return a;
}

word operator&(word a, const word& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] &= b[i];
    return a;
}

word operator|(word a, const word& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] |= b[i];
    return a;
}

word operator&(word a, net b) {
    for (net& each : a) each &= b;
    return a;
}

word mux(net choice, word if_high, const word& if_low) {
    for (std::size_t i = 0; i < if_high.size(); ++i)
        if_high[i] = mux(choice, if_high[i], if_low[i]);
    return if_high;
}

net any(const word& set) {
    net found;
    for (const net each : set) found |= each;
    return found;
}

word tally(const word& set, std::size_t most) {
    word more(most);
    for (const net each : set) {
        for (std::size_t k = most; k-- > 0;) more[k] |= k == 0 ? each : more[k - 1] & each;
    }
    return more;
}

net several(const word& set) {
    return tally(set, 2)[1];
}

word lowest(const word& set) {
    word first;
    net below;
    for (const net each : set) {
        first.push_back(each & ~below);
        below |= each;
    }
    return first;
}

word pick(const word& which, const std::vector<word>& choices) {
    word chosen(choices.front().size());
    for (std::size_t i = 0; i < which.size(); ++i) chosen = chosen | (choices[i] & which[i]);
    return chosen;
}

word constant(std::uint64_t value, std::size_t bits) {
    word number(bits);
    for (std::size_t i = 0; i < bits && i < 64; ++i) number[i] = net{(value >> i & 1) != 0};
    return number;
}

net same(const word& a, const word& b) {
    net differs;
    for (std::size_t i = 0; i < a.size(); ++i) differs |= a[i] ^ b[i];
    return ~differs;
}

net is(const word& number, std::uint64_t value) {
    if (static_cast<std::size_t>(std::bit_width(value)) > number.size()) return net{false};
    return same(number, constant(value, number.size()));
}

net is_below(const word& number, std::uint64_t limit) {
    if (static_cast<std::size_t>(std::bit_width(limit)) > number.size()) return net{true};
    const word bound = constant(limit, number.size());
    net below;
    for (std::size_t i = 0; i < number.size(); ++i) {
        below = mux(bound[i], ~number[i] | below, ~number[i] & below);
    }
    return below;
}

word plus(word a, const word& b) {
    net carry;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const net differs = a[i] ^ b[i];
        a[i] = differs ^ carry;
        carry = mux(differs, carry, b[i]);
    }
    return a;
}

word decoded(const word& number, std::size_t size) {
    word set;
    for (std::size_t value = 0; value < size; ++value) set.push_back(is(number, value));
    return set;
}

word inputs(circuit& logic, std::size_t bits) {
    word fresh(bits);
    for (net& each : fresh) each = logic.input();
    return fresh;
}

word input_between(circuit& logic, std::uint64_t least, std::uint64_t most, std::size_t bits) {
    word number = inputs(logic, std::bit_width(most));
    number.resize(bits);
    const net is_too_high = most + 1 == 0 ? net{false} : ~is_below(number, most + 1);
    return mux(is_below(number, least) | is_too_high, constant(least, bits), number);
}

std::uint64_t number_in(const playback& played, const word& number, std::size_t first) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < 64 && first + i < number.size(); ++i) {
        value |= std::uint64_t{played[number[first + i]]} << i;
    }
    return value;
}

word memory::bits(std::size_t count) const {
    word held(count);
    for (net& each : held) each = bit();
    return held;
}

void memory::keep(const word& held, const word& next) const {
    for (std::size_t i = 0; i < held.size(); ++i) keep(held[i], next[i]);
}

net memory::before(net now) const {
    if (now == net{false}) return now;
    const net held = bit();
    keep(held, now);
    return held;
}

word memory::before(const word& now) const {
    word held;
    for (const net each : now) held.push_back(before(each));
    return held;
}

word memory::any_constant(std::size_t count) const {
    const memory lasting{*logic_};
    const net has_begun = lasting.before(net{true});
    const word held = bits(count);
    word value = mux(has_begun, held, inputs(*logic_, count));
    lasting.keep(held, value);
    return value;
}

word memory::any_member(std::size_t size) const {
    return decoded(any_constant(std::bit_width(size - 1)), size);
}

net memory::exceeds(net event, net restart, std::uint64_t limit) const {
    if (limit > most_unary_count) {
        const word count = bits(std::bit_width(limit));
        word step(count.size());
        step[0] = event;
        keep(count, plus(count, step) & ~restart);
        return event & is(count, limit);
    }
    net reached{true};
    for (std::uint64_t count = 1; count <= limit; ++count) {
        const net held = bit();
        keep(held, (held | (reached & event)) & ~restart);
        reached = held;
    }
    return event & reached;
}

}  // namespace crosspoint::check::prove
