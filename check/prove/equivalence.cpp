#include "check/prove/equivalence.hpp"

#include <fmt/core.h>

#include <deque>
#include <stdexcept>

#include "check/properties/bench.hpp"
#include "designs/library/catalogue.hpp"

namespace crosspoint::check::prove {
namespace {

constexpr const char* equivalent = "equivalent";

designs::arbiter_file file_to_compare(const designs::arbiter_file& own, const std::string& other) {
    const bool is_file = other.find_first_of("./") != std::string::npos;
    designs::arbiter_file file =
        is_file ? designs::read_arbiter_file(other) : library_design(choice_like(own, other));
    const auto refuse = [&](const char* problem) {
        throw std::invalid_argument(fmt::format("--equivalent-to {}: {}", other, problem));
    };
    if (!own.rtl || !file.rtl) refuse("both designs must be RTL");
    if (file.terms.is_scheduler != own.terms.is_scheduler ||
        file.terms.inputs != own.terms.inputs || file.terms.outputs != own.terms.outputs) {
        refuse("both designs must be of the same kind and size");
    }
    if (file.terms.latency_steps > own.terms.latency_steps) {
        refuse("it has the longer latency; check that design, and name this one");
    }
    return file;
}

bool has_taker(const designs::user_design& design) {
    const designs::signal_specs& signals = design.rtl()->spec.signals;
    return signals.ready.present() || signals.acknowledge.present();
}

/// Answers as the first design does, and gives the second the same pins.
class device_pair final : public device {
public:
    device_pair(const designs::user_design& first, const designs::user_design& second,
                std::uint64_t seed, bool compares_stalls)
        : first_terms_(first.file().terms),
          second_terms_(second.file().terms),
          first_(first.make_device(seed)),
          second_(second.make_device(seed)),
          compares_stalls_(compares_stalls) {}

    void power_up() override {
        first_->power_up();
        second_->power_up();
        restart();
    }
    void reset() override {
        first_->reset();
        second_->reset();
        restart();
    }
    void set_side(const designs::side_inputs& inputs) override {
        first_->set_side(inputs);
        designs::side_inputs shared = inputs;
        if (!share_data(first_terms_, second_terms_)) shared.data.clear();
        if (!share_varied(first_terms_, second_terms_)) shared.varied.clear();
        second_->set_side(shared);
    }
    const answer& step(const requester_set& request, bool stall, bool pause) override {
        const answer& shown = first_->step(request, stall, pause);
        late_.push_back(second_->step(request, stall, pause).grant);
        requester_set own = shown.grant;
        requester_set other = std::move(late_.front());
        late_.pop_front();
        requests_.push_back(request);
        if (first_terms_.parks || second_terms_.parks) {
            own &= requests_.front();
            other &= requests_.front();
        }
        requests_.pop_front();
        has_stalled_ = stall || (has_stalled_ && !compares_stalls_);
        if (has_stalled_ || difference) return shown;
        grants_compared += own.any() ? 1 : 0;
        if (own != other) difference = {own, other, shown.cycle};
        return shown;
    }
    void record(std::ostream* out) override { first_->record(out); }

    struct grants {
        requester_set own, other;
        std::uint64_t cycle = 0;
    };
    std::optional<grants> difference;
    std::uint64_t grants_compared = 0;

private:
    void restart() {
        const requester_set nobody(first_terms_.requesters());
        late_.assign(first_terms_.latency_steps - second_terms_.latency_steps, nobody);
        requests_.assign(first_terms_.latency_steps, nobody);
        has_stalled_ = false;
    }

    const contract& first_terms_;
    const contract& second_terms_;
    std::unique_ptr<device> first_, second_;
    bool compares_stalls_;
    bool has_stalled_ = false;
    std::deque<requester_set> late_, requests_;
};

}  // namespace

equivalence::equivalence(const designs::user_design& design, const std::string& other)
    : design_(design),
      name_(other),
      other_(file_to_compare(design.file(), other)),
      compares_stalls_(has_taker(design) == has_taker(other_) &&
                       design.file().terms.latency_steps == other_.file().terms.latency_steps) {}

bool equivalence::compare_on(const sequence& stimulus, check_result& result) const {
    const contract& terms = design_.file().terms;
    device_pair both{design_, other_, result.options.seed, compares_stalls_};
    bench player{terms, both, {}};
    counterexample example;
    player.power_up();
    for (const stretch& each : stimulus) {
        for (std::uint64_t i = 0; i < each.steps && !both.difference; ++i) {
            player.apply(each.what);
            append(example.stimulus, each.what);
        }
    }
    if (result.properties.back().name != equivalent) result.properties.push_back({equivalent});
    result.at(equivalent) = unbroken(equivalent, {both.grants_compared, "steps with a grant"}, "");
    if (!both.difference) return false;

    const auto& [own, other, cycle] = *both.difference;
    const auto listed = [&](const requester_set& set) {
        return set.any() ? labels_of(set, terms) : "nothing";
    };
    example.steps_before_shrinking = player.steps();
    example.what.steps = player.steps();
    example.what.cycle = cycle;
    example.what.requesters = members_of(own ^ other);
    example.what.message =
        fmt::format("it grants {}, where {} grants {}", listed(own), name_, listed(other));
    property_result& failed = result.at(equivalent);
    result.options.replay_flags = {"--equivalent-to", name_};
    save_counterexample(result, *design_.make_device(result.options.seed), property::single_grant,
                        std::move(example), failed);
    result.conclude();
    return true;
}

void equivalence::add_goal(session& proofs, const arbiter_harness& pins, const trace& random,
                           check_result& result) const {
    const contract& terms = design_.file().terms;
    word own = pins.shown.grant;
    word other = pins.twin_grant;
    for (unsigned late = other_.file().terms.latency_steps; late < terms.latency_steps; ++late) {
        other = pins.regs.before(other);
    }
    if (terms.parks || other_.file().terms.parks) {
        own = own & pins.answered;
        other = other & pins.answered;
    }
    net has_stalled = pins.applied.stall;
    if (!compares_stalls_) {
        const net earlier = pins.regs.bit();
        has_stalled |= earlier;
        pins.regs.keep(earlier, has_stalled);
    }
    const net compared = ~has_stalled & ~pins.regs.reset();
    const net differ = compared & ~same(own, other);
    const std::string claim =
        fmt::format("the same grants as {}{}", name_,
                    compares_stalls_ || !terms.can_stall ? "" : ", while nothing stalls");
    proofs.add({equivalent, compared & any(own), "a grant",
                [this, &proofs, &pins, &random, &result, differ, claim](std::string& /*so_far*/) {
                    const replayer replay = [&](const witness& found) {
                        return compare_on(pins.sequence_of(found, 1), result);
                    };
                    // The prover goes first, since its counterexample is the shorter.
                    const progress found = proofs.never(differ, claim, replay);
                    const bool is_refuted = found && found->outcome == proof_outcome::refuted;
                    return is_refuted || !replay({random}) ? found
                                                           : proof_result{proof_outcome::refuted};
                }});
}

}  // namespace crosspoint::check::prove
