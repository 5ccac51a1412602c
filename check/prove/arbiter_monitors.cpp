#include "check/prove/arbiter_monitors.hpp"

#include <iterator>
#include <vector>

namespace crosspoint::check::prove {
namespace {

word row_at(const word& matrix, std::size_t input, const contract& terms) {
    const auto first = matrix.begin() + static_cast<std::ptrdiff_t>(input * terms.outputs);
    return {first, first + terms.outputs};
}

word column_at(const word& matrix, std::size_t output, const contract& terms) {
    word column;
    for (std::size_t bit = output; bit < matrix.size(); bit += terms.outputs) {
        column.push_back(matrix[bit]);
    }
    return column;
}

/// Each requester whose input, or whose output, is that of a member.
word on_an_input_of(const word& set, const contract& terms) {
    word spread;
    for (std::size_t input = 0; input < terms.inputs; ++input) {
        spread.insert(spread.end(), terms.outputs, any(row_at(set, input, terms)));
    }
    return spread;
}

word on_an_output_of(const word& set, const contract& terms) {
    word spread;
    for (std::size_t bit = 0; bit < set.size(); ++bit) {
        spread.push_back(bit < terms.outputs ? any(column_at(set, bit, terms))
                                             : spread[bit - terms.outputs]);
    }
    return spread;
}

net has_conflict(const word& grant, const contract& terms) {
    net found;
    for (std::size_t input = 0; input < terms.inputs; ++input) {
        found |= several(row_at(grant, input, terms));
    }
    for (std::size_t output = 0; output < terms.outputs; ++output) {
        found |= tally(column_at(grant, output, terms), terms.grants + 1).back();
    }
    return found;
}

net misses_a_request(const arbiter_harness& pins) {
    const contract& terms = pins.terms;
    if (terms.grants > 1) {
        return ~tally(pins.granted, terms.grants).back() & any(pins.eligible & ~pins.granted);
    }
    return any(pins.eligible & ~on_an_input_of(pins.granted, terms) &
               ~on_an_output_of(pins.granted, terms));
}

/// The ports of the class of `port`: all, without priorities.
word class_of(std::size_t port, const contract& terms) {
    word members(terms.requesters(), net{true});
    for (std::size_t other = 0; other < terms.priorities.size(); ++other) {
        members[other] = net{terms.priorities[other] == terms.priorities[port]};
    }
    return members;
}

net shows_word(const word& shown, const word& sought) {
    net found;
    const auto size = std::ssize(sought);
    for (auto first = shown.begin(); first != shown.end(); first += size) {
        found |= same({first, first + size}, sought);
    }
    return found;
}

/// As stream_monitor::check_offer and note_offer.
safety_monitor watch_offers(const arbiter_harness& pins) {
    const contract& terms = pins.terms;
    const memory& regs = pins.regs;
    const symbolic_answer& shown = pins.shown;
    const bool has_valid = !shown.valid.empty();
    const net had_offer = regs.bit();
    const word on_offer = regs.bits(terms.inputs);
    const net stands = had_offer & ~any(on_offer & ~pins.applied.request);
    const net changes = (has_valid ? ~shown.valid[0] : net{false}) |
                        ~same(shown.index, regs.before(shown.index)) |
                        ~same(shown.data, regs.before(shown.data)) |
                        (any(on_offer) & any(pins.granted & ~on_offer));

    net offers = pins.applied.stall & (has_valid ? shown.valid[0] : net{terms.offers_by_data});
    word candidates(terms.inputs);
    if (terms.buffer == designs::buffering::none) {
        candidates = mux(stands, on_offer, pins.eligible);
        candidates = mux(any(pins.granted), candidates & pins.granted, candidates);
        word fitting = shown.index.empty() ? candidates : candidates & shown.index;
        for (std::size_t port = 0; port < terms.inputs && !shown.data.empty(); ++port) {
            fitting[port] &= shows_word(shown.data, pins.applied.data[port]);
        }
        candidates = mux(any(fitting) | net{!has_valid}, fitting, candidates);
        offers &= any(candidates);
    }
    regs.keep(had_offer, offers);
    regs.keep(on_offer, candidates & offers);
    return {stands & changes, stands, ""};
}

safety_monitor watch_holding(const arbiter_harness& pins) {
    const contract& terms = pins.terms;
    safety_monitor both{any(pins.held & ~pins.granted), any(pins.held),
                        "a grant or an offer that must stay"};
    if (terms.hold == hold_rule::until_acknowledged && !terms.is_scheduler &&
        terms.latency_steps == 0 && terms.grants == 1) {
        const safety_monitor offers = watch_offers(pins);
        both.bad |= offers.bad;
        both.premise |= offers.premise;
    }
    return both;
}

/// As stream_monitor::check_words.
safety_monitor watch_words(const arbiter_harness& pins) {
    const word counted = pins.served & (pins.answered | pins.applied.request);
    net is_wrong;
    for (std::size_t port = 0; port < counted.size(); ++port) {
        const word& present = pins.applied.data[port];
        word answered = present;
        for (unsigned step = 0; step < pins.terms.latency_steps; ++step) {
            answered = pins.regs.before(answered);
        }
        is_wrong |= counted[port] & ~shows_word(pins.shown.data, present) &
                    ~shows_word(pins.shown.data, answered);
    }
    return {is_wrong & ~tally(pins.served, pins.terms.grants + 1).back(), any(counted),
            "a port that is served"};
}

/// As service_monitor::check_priorities.
safety_monitor watch_priorities(const arbiter_harness& pins) {
    const contract& terms = pins.terms;
    const memory& regs = pins.regs;
    const word earlier = regs.bits(terms.inputs);
    const word contenders = mux(any(earlier), earlier & pins.eligible, pins.eligible);
    regs.keep(earlier, contenders & ~any(pins.granted));
    const word lasting =
        terms.hold == hold_rule::while_requested ? pins.granted : pins.granted & ~pins.served;
    const word fresh = pins.granted & ~regs.before(lasting) & ~pins.owners;
    word losers = contenders & ~pins.granted;
    if (terms.latency_steps > 0) losers = losers & ~regs.before(pins.served);
    if (terms.latency_steps > 1) losers = losers & pins.unhindered;

    safety_monitor order{{}, {}, "a grant while another class requests"};
    for (std::size_t winner = 0; winner < terms.inputs; ++winner) {
        net more_urgent_loses;
        for (std::size_t loser = 0; loser < terms.inputs; ++loser) {
            if (terms.priorities[loser] < terms.priorities[winner])
                more_urgent_loses |= losers[loser];
        }
        order.bad |= fresh[winner] & more_urgent_loses;
        order.premise |= fresh[winner] & any(losers & ~class_of(winner, terms));
    }
    return order;
}

/// As service_monitor::promises_shares.
net promises_shares(const arbiter_harness& pins) {
    const std::vector<word>& numbers = pins.applied.varied;
    net holds = ~any(pins.more) & ~pins.regs.reset();
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        const designs::varied_number& each = pins.terms.varied[i];
        holds &= same(numbers[i], pins.regs.before(numbers[i]));
        if (each.is_pinned) {
            holds &= is(numbers[i], each.rest);
        } else if (i > 0 && pins.terms.varied[i - 1].input == each.input) {
            holds &= same(numbers[i], numbers[i - 1]);
        }
    }
    return holds;
}

/// As share_monitor::observe. Idle gaps count only where they reach the pins as they are: requests
/// that stay up merge, so that the gaps' timing alone could favour one port.
net are_steady_rivals(const arbiter_harness& pins, const word& first, const word& second) {
    const contract& terms = pins.terms;
    const memory& regs = pins.regs;
    word asking = pins.wanted;
    if (!terms.priorities.empty()) {
        std::vector<word> classes;
        for (std::size_t port = 0; port < terms.inputs; ++port)
            classes.push_back(class_of(port, terms));
        asking = asking & pick(first, classes);
    }
    const bool has_gaps = terms.weights.empty() && terms.requests_may_drop &&
                          terms.hold != hold_rule::while_requested;
    const word before = regs.bits(asking.size());
    const word rivals = has_gaps ? mux(any(asking), asking, before) : asking;
    regs.keep(before, rivals);

    // A scheduler's rivals share a port only once the requests of an earlier set have been served.
    const net has_leftovers = terms.is_scheduler ? any(pins.applied.request & ~rivals) : net{false};
    const net is_unchanged = same(rivals, before) & promises_shares(pins) & ~has_leftovers;
    net is_steady = is_unchanged;
    for (unsigned step = 0; step < terms.latency_steps; ++step) {
        is_steady = is_unchanged & regs.before(is_steady);
    }
    const net share_a_port = ~any(rivals & ~on_an_input_of(first, terms)) |
                             ~any(rivals & ~on_an_output_of(first, terms));
    return is_steady & share_a_port & any(first & rivals) & any(second & rivals);
}

}  // namespace

std::optional<safety_monitor> monitor_of(property which, const arbiter_harness& pins) {
    const word& granted = pins.granted;
    if (which == property::grant_has_request) {
        return safety_monitor{pins.shown.stray_index[0] | any(granted & ~pins.allowed),
                              any(granted), "a grant"};
    }
    if (which == property::grant_held) return watch_holding(pins);
    if (pins.terms.buffer == designs::buffering::at_inputs) return std::nullopt;
    const net is_asked = pins.unhindered & any(pins.eligible);
    switch (which) {
        case property::single_grant:
            return safety_monitor{has_conflict(granted, pins.terms), any(granted), "a grant"};
        case property::work_conserving:
            return safety_monitor{is_asked & misses_a_request(pins), is_asked, "a request"};
        case property::non_idling:
            return safety_monitor{is_asked & ~any(granted), is_asked, "a request"};
        case property::priority_order:
            return watch_priorities(pins);
        case property::packets_whole:
            return safety_monitor{any(pins.owners) & any(pins.winners),
                                  any(pins.owners) & any(pins.applied.request & ~pins.owners),
                                  "a request during another port's packet"};
        default:
            break;
    }
    if (pins.terms.buffer != designs::buffering::none) return std::nullopt;
    if (which == property::data_intact) return watch_words(pins);
    if (which != property::index_matches_grant) return std::nullopt;
    return safety_monitor{any(pins.shown.unindexed & granted), any(granted), "a grant"};
}

contest contest_of(const arbiter_harness& pins) {
    const contract& terms = pins.terms;
    const net counts = ~pins.regs.reset();
    contest rivals{.regs = pins.regs,
                   .waits = pins.answered & ~pins.owners & ~pins.winners & counts,
                   .wins = pins.winners & counts,
                   .idles = pins.eligible & (pins.is_free & ~any(pins.served) & counts),
                   .stops_idling = ~(pins.eligible & (~any(pins.served) & counts)),
                   .has_one_output = !terms.is_scheduler,
                   .max_wait = terms.max_wait(),
                   .idle_limit = terms.idle_limit(),
                   .weights = terms.weights};
    rivals.loses = rivals.waits & any(rivals.wins);
    for (std::size_t port = 0; port < terms.priorities.size(); ++port) {
        rivals.loses[port] &= any(rivals.wins & class_of(port, terms));
    }
    // A port that finds the grant parked on it has won nothing.
    rivals.shares =
        terms.parks && terms.latency_steps > 0 ? rivals.wins & pins.answered : rivals.wins;
    rivals.are_steady_rivals = [&pins](const word& first, const word& second) {
        return are_steady_rivals(pins, first, second);
    };
    rivals.watch_turns();
    return rivals;
}

}  // namespace crosspoint::check::prove
