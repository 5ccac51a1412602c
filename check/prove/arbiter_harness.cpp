#include "check/prove/arbiter_harness.hpp"

#include <algorithm>
#include <utility>

#include "check/properties/bench.hpp"
#include "check/prove/unprovable.hpp"

namespace crosspoint::check::prove {
namespace {

requester_set set_in(const playback& played, const word& members) {
    requester_set set(members.size());
    for (std::size_t i = 0; i < members.size(); ++i) set[i] = played[members[i]];
    return set;
}

/// Keeps what the bench and a design last told each other.
class tapped_device final : public device {
public:
    explicit tapped_device(device& inner) : inner_(inner) {}

    void power_up() override { inner_.power_up(); }
    void reset() override { inner_.reset(); }
    void set_side(const designs::side_inputs& inputs) override { inner_.set_side(inputs); }
    const answer& step(const requester_set& asked, bool stall, bool pause) override {
        request = asked;
        return shown = inner_.step(asked, stall, pause);
    }
    void record(std::ostream* out) override { inner_.record(out); }

    requester_set request;
    answer shown;

private:
    device& inner_;
};

symbolic_stimulus stimulus_for(const twin_design& twin, const contract& own,
                               symbolic_stimulus applied) {
    const contract& terms = twin.design.terms;
    if (!share_data(own, terms)) applied.data.assign(terms.inputs, word(terms.data_bits));
    if (share_varied(own, terms)) return applied;
    applied.varied.clear();
    for (const designs::varied_number& each : terms.varied) {
        applied.varied.push_back(constant(each.rest, 64));
    }
    return applied;
}

}  // namespace

bool share_data(const contract& first, const contract& second) {
    return first.data_bits == second.data_bits;
}

bool share_varied(const contract& first, const contract& second) {
    return std::equal(
        first.varied.begin(), first.varied.end(), second.varied.begin(), second.varied.end(),
        [](const auto& a, const auto& b) { return a.least == b.least && a.most == b.most; });
}

arbiter_harness::arbiter_harness(const designs::rtl_design& design, const netlist& gates,
                                 const std::optional<twin_design>& twin, circuit& logic)
    : terms(design.terms), regs(logic) {
    symbolic_device own{design, gates, logic};
    std::optional<symbolic_device> other;
    if (twin) other.emplace(twin->design, twin->gates, logic);
    if (terms.can_reset &&
        (own.remembers_past_a_reset() || (other && other->remembers_past_a_reset()))) {
        regs = memory{logic, logic.input()};
    }
    request();
    shown = own.step(regs, applied);
    if (other) twin_grant = other->step(regs, stimulus_for(*twin, terms, applied)).grant;
    receive();
}

void arbiter_harness::request() {
    circuit& logic = regs.logic();
    const std::size_t size = terms.requesters();
    wanted = inputs(logic, size);
    if (terms.can_stall) applied.stall = logic.input();
    if (terms.can_pause) applied.pause = logic.input();
    for (const designs::varied_number& each : terms.varied) {
        applied.varied.push_back(input_between(logic, each.least, each.most, 64));
    }
    const auto bits_if = [&](bool exist) { return exist ? regs.bits(size) : word(size); };
    if (terms.has_last) gap = logic.input();
    owners = bits_if(terms.has_last);
    releasing_ = bits_if(terms.hold == hold_rule::while_requested);
    unserved_ = bits_if(!terms.requests_may_drop);
    waiting_ = terms.requests_may_drop ? bits_if(terms.has_last || terms.data_bits > 0) : unserved_;
    applied.request = ((wanted | (owners & ~gap)) & ~releasing_) | unserved_;
    show_beats();

    answered = applied.request;
    for (unsigned step = 0; step < terms.latency_steps; ++step) answered = regs.before(answered);
    net was_stalled = applied.stall;
    unhindered = ~was_stalled;
    for (unsigned step = 0; step < terms.latency_steps + terms.buffer_words; ++step) {
        was_stalled = regs.before(was_stalled);
        unhindered &= ~was_stalled;
    }
}

/// As check::beats: what a request carries stays while it waits.
void arbiter_harness::show_beats() {
    const auto staying = [&](std::size_t port, const word& fresh) {
        const word before = regs.bits(fresh.size());
        word now = mux(waiting_[port] & applied.request[port], before, fresh);
        regs.keep(before, now);
        return now;
    };
    applied.last.assign(wanted.size(), net{true});
    if (terms.has_last) more = inputs(regs.logic(), wanted.size());
    for (std::size_t port = 0; port < wanted.size(); ++port) {
        if (terms.has_last) applied.last[port] = staying(port, {~more[port]})[0];
        if (terms.data_bits == 0) continue;
        applied.data.push_back(staying(port, inputs(regs.logic(), terms.data_bits)));
    }
}

void arbiter_harness::receive() {
    const bool is_buffered = terms.buffer != designs::buffering::none;
    const word& present = applied.request;
    granted = shown.grant;
    allowed = answered;
    if (terms.parks || is_buffered) {
        allowed = allowed | present;
        granted = granted & allowed;
    }
    served = is_buffered ? granted : granted & ~applied.stall;
    if (terms.parks || terms.has_last) served = served & present;
    is_free = ~applied.stall;
    held = word(granted.size());
    if (!is_buffered) apply_hold_rule();

    allowed = allowed | owners;
    winners = served & ~owners;
    eligible = terms.buffer == designs::buffering::at_inputs
                   ? answered
                   : mux(any(owners), answered & owners, answered);
    if (terms.has_last) regs.keep(owners, (served & ~applied.last) | (owners & ~served));
    if (!waiting_.front().is_constant()) regs.keep(waiting_, present & ~served);
}

void arbiter_harness::apply_hold_rule() {
    const word last_grant = terms.can_stall ? regs.before(granted) : word(granted.size());
    if (terms.hold == hold_rule::while_requested) {
        held = last_grant & answered;
        served = served & ~releasing_;
        regs.keep(releasing_, (releasing_ | served) & granted);
        is_free &= any(served) | ~any(granted) | any(granted & ~allowed);
        return;
    }
    const word untaken = last_grant & regs.before(applied.stall);
    if (terms.hold == hold_rule::until_acknowledged) held = untaken & answered;
    if (terms.hold == hold_rule::until_acknowledged || terms.latency_steps > 0) {
        allowed = allowed | untaken;
    }
}

step arbiter_harness::step_in(const playback& played) const {
    if (played[regs.reset()]) return {.wanted = requester_set(wanted.size()), .reset = true};
    step now{.wanted = set_in(played, wanted),
             .stall = played[applied.stall],
             .pause = played[applied.pause],
             .gap = played[gap]};
    if (requester_set longer = set_in(played, more); longer.any()) now.more = std::move(longer);
    for (const word& number : applied.varied) now.varied.push_back(number_in(played, number));
    for (const word& each : applied.data) {
        for (std::size_t piece = 0; piece < terms.data_pieces(); ++piece) {
            now.data.push_back(number_in(played, each, 64 * piece));
        }
    }
    return now;
}

sequence arbiter_harness::sequence_of(const witness& found, std::size_t rounds) const {
    sequence stimulus;
    sequence loop;
    playback played{regs.logic()};
    for (std::size_t index = 0; index < found.path.size(); ++index) {
        played.step(found.path[index]);
        append(index < found.loop_start.value_or(found.path.size()) ? stimulus : loop,
               step_in(played));
    }
    if (loop.size() == 1) {
        append(stimulus, loop.front().what, loop.front().steps * rounds);
        return stimulus;
    }
    for (; rounds > 0 && !loop.empty() && stimulus.size() < most_stretches(terms); --rounds) {
        for (const stretch& each : loop) append(stimulus, each.what, each.steps);
    }
    return stimulus;
}

void arbiter_harness::hold_to(device& verilated, const trace& path) const {
    tapped_device tap{verilated};
    bench player{terms, tap, {}};
    playback played{regs.logic()};
    player.power_up();
    for (std::size_t index = 0; index < path.size(); ++index) {
        played.step(path[index]);
        player.apply(step_in(played));
        if (played[regs.reset()]) continue;
        if (tap.request != set_in(played, applied.request)) {
            throw unprovable(
                "the prover's requesters differ from the bench's, which is an error of "
                "Crosspoint's; please report it");
        }
        if (tap.shown.grant != set_in(played, shown.grant)) throw tools_disagree(index);
    }
}

}  // namespace crosspoint::check::prove
