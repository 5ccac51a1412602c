#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/tb/run.hpp>

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "tb/measure/flow_history.hpp"
#include "tb/measure/pair_tally.hpp"
#include "tb/measure/simulation.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "tb/unslotted/packet_details.hpp"
#include "tb/unslotted/packet_scoreboard.hpp"
#include "tb/unslotted/transfer_monitor.hpp"

namespace crosspoint::tb {

/// The switch that is built, and the one that the scoreboard expects. Only a seeded fault makes
/// them differ.
struct packet_design {
    rtl::packet_switch_config hardware;
    rtl::packet_switch_config rules;
};

/// What both engines of the unslotted switch share: the traffic, scoreboard and monitor.
class packet_bench : public simulation {
public:
    static constexpr rtl::tick never = ~rtl::tick{0};

    packet_bench(const scenario& subject, const rtl::packet_switch_config& rules,
                 const run_options& options);

    [[nodiscard]] const measurement_plan& plan() const override { return plan_; }
    std::uint64_t advance(std::uint64_t time) override;
    void collect(batch& into) override;
    void discard_past() override;
    [[nodiscard]] std::uint64_t backlog() const override { return board_.backlog(); }
    [[nodiscard]] bool broke_invariant() const override { return board_.is_broken(); }
    void finish(result& measured) override;

    [[nodiscard]] rtl::tick next_arrival() const { return next_->arrival; }

    /// The packet after that of `next_arrival`, or else that one.
    [[nodiscard]] const rtl::packet& soon() const { return *std::min(next_ + 1, &coming_.back()); }

    /// Whether the run needs none of the extras, which the calls with `Plain` then skip.
    [[nodiscard]] bool is_plain() const {
        return !pairs_ && !watches_flows_ && !details_ && !supply_.on_demand;
    }

    /// The packet of `next_arrival`, which the engine must now offer to the switch.
    template <bool Plain = false>
    rtl::packet take_arrival() {
        const rtl::packet arrival = *next_;
        if (++next_ == coming_.data() + coming_.size()) read_ahead();
        return noted<Plain>(arrival);
    }

    /// If the inputs are kept full, calls `offer` with the packet that replaces this one.
    template <bool Plain = false, class Offer>
    void departed(const rtl::packet_transfer& done, const Offer& offer) {
        board_.departed(done);
        monitor_.departed(done);
        if (Plain) return;
        if (pairs_ || watches_flows_) tally_pair(done);
        if (details_) details_->departed(done);
        last_departure_ = done.end;
        if (supply_.on_demand) offer(noted(made_on_demand(done.head.input, done.end)));
    }

    void dropped(const rtl::packet& lost) {
        board_.dropped(lost);
        monitor_.dropped(lost);
        if (details_) details_->dropped(lost);
        if (pairs_) pairs_->lose(lost.input, lost.output);
        if (watches_flows_) plan_.flows->lose(lost.input, lost.output);
    }

protected:
    /// Runs every event before `end`.
    virtual void run_until(rtl::tick end) = 0;
    [[nodiscard]] virtual rtl::packet_inventory held() const = 0;

private:
    template <bool Plain = false>
    const rtl::packet& noted(const rtl::packet& arrival) {
        board_.offered(arrival);
        monitor_.offered();
        if (Plain) return arrival;
        if (watches_flows_) plan_.flows->offer(arrival.input, arrival.output);
        if (details_) details_->offered(arrival);
        return arrival;
    }
    rtl::packet made_on_demand(unsigned input, rtl::tick now);
    void read_ahead();
    void tally_pair(const rtl::packet_transfer& done);
    [[nodiscard]] rtl::tick now() const { return time_ * rtl::ticks_per_transfer; }

    packet_supply supply_;
    measurement_plan plan_;
    packet_scoreboard board_;
    transfer_monitor monitor_;
    std::unique_ptr<packet_details> details_;
    std::optional<pair_tally> pairs_;
    bool watches_flows_ = false;
    // Drawing many packets in one loop is faster than drawing each between the switch's branches.
    std::vector<traffic::packet_arrival> drawn_;
    std::vector<rtl::packet> coming_;
    const rtl::packet* next_ = nullptr;
    std::uint64_t time_ = 0;
    std::uint64_t collected_ = 0;
    rtl::tick last_departure_ = 0;
};

/// On the scenario's engine.
std::unique_ptr<simulation> make_packet_simulation(const scenario& subject,
                                                   const packet_design& design,
                                                   const run_options& options = {});
std::unique_ptr<simulation> make_systemc_packet_engine(const scenario& subject,
                                                       const packet_design& design,
                                                       const run_options& options);

}  // namespace crosspoint::tb
