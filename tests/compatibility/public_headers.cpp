// A user's program against every public header of the first release, with its structs filled in by
// position. That release printed public_headers.txt from it. Neither file may change.

#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/input_queue.hpp>
#include <crosspoint/analytical/load_balanced.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <crosspoint/analytical/pim.hpp>
#include <crosspoint/analytical/unslotted.hpp>
#include <crosspoint/explore/rare.hpp>
#include <crosspoint/explore/size.hpp>
#include <crosspoint/rtl_models/clocked_module.hpp>
#include <crosspoint/rtl_models/contention.hpp>
#include <crosspoint/rtl_models/datapath_modules.hpp>
#include <crosspoint/rtl_models/iterative.hpp>
#include <crosspoint/rtl_models/load_balanced.hpp>
#include <crosspoint/rtl_models/load_balanced_modules.hpp>
#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/rtl_models/packet_switch.hpp>
#include <crosspoint/rtl_models/plugin.hpp>
#include <crosspoint/rtl_models/scheduler.hpp>
#include <crosspoint/rtl_models/scheduler_modules.hpp>
#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/rtl_models/switch_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>
#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/run.hpp>
#include <crosspoint/tb/scenario.hpp>
#include <crosspoint/traffic/cell.hpp>
#include <crosspoint/traffic/random_stream.hpp>
#include <crosspoint/traffic/slot_list.hpp>

#include <iostream>
#include <sstream>

using namespace crosspoint;

namespace {

constexpr rtl::switch_size three{3, 3};

template <class... Values>
void say(const char* label, const Values&... values) {
    ((std::cout << label) << ... << (std::ostringstream() << ' ' << values).str()) << '\n';
}

void use_solvers() {
    using namespace analytical;
    say("pim saturation", pim_saturation_throughput({4, 4, 2, false}));
    say("pim chain", solve_pim_chain({2, 2, 1}, {{0.3, 0.3}, {0.3, 0.3}}, 2).delay);
    const input_queue_result pim = solve_pim({{8, 8, 1}, 0.5, 10}, pim_model::paper);
    say("pim paper", pim.delay);
    say("fifo", solve_fifo_saturation(4, 4).throughput, fifo_saturation_limit(1));
    say("bifurcated", bifurcated_saturation({8, 8, 2, 0.5, 4}, bifurcated_model::paper));
    say("group", solve_batch_group({2, 6}, batch_distribution({0.4, 0.5, 0.6})).loss);
    say("periodic", solve_periodic_group({1, 4}, {5, 8, 1}).delay);
    const packet_input input{0.3, {0.5, 0.5}, {0.5, 0.5}};
    const std::vector<std::vector<int>> turns{{0, 1}, {1, 0}};
    say("balanced", solve_load_balanced({{input, input}, 3, turns, turns}).overall.loss);
    say("unslotted", solve_unslotted({{{0.3}, {0.3}}, 2, {}, {}, 1, 1, 4}).overall.delay);
    try {
        solve_batch_group({1, {}}, batch_distribution({0.9, 0.9}));
    } catch (const unstable&) {
        say("unstable");
    }
}

// A scheduler of the user's own: input 0 gets the first output that it wants.
class only_input_zero final : public rtl::scheduler {
public:
    explicit only_input_zero(const rtl::scheduler_parameters& /*parameters*/) {}
    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        for (unsigned output = 0; output < requests.by_input.columns(); ++output) {
            if (requests.test(0, output)) return chosen.push_back({0, output});
        }
    }
    void commit(const rtl::request_matrix& /*requests*/, const rtl::matching& /*chosen*/) override {
    }
    [[nodiscard]] std::unique_ptr<rtl::scheduler> clone() const override {
        return std::make_unique<only_input_zero>(*this);
    }
};

void use_schedulers() {
    rtl::request_matrix requests(three);
    for (unsigned pair = 1; pair < 8; ++pair) requests.set(pair / 3, pair % 3);
    const rtl::scheduler_parameters parameters{three, 2, 7, {}};
    for (const auto& each :
         {rtl::make_scheduler("islip", parameters), rtl::make_free_contention(parameters),
          rtl::make_scheduler({rtl::arbiter_kind::random, rtl::side::inputs}, parameters)}) {
        rtl::matching chosen;
        each->clone()->choose(requests, chosen);
        say("matching", chosen);
    }
}

void use_runs() {
    const tb::settings keys{{"fabric", "output"}, {"ports", "4"}, {"load", "0.6"}};
    const tb::scenario subject(
        tb::settings(keys).set("buffer", "5").set("duration", "4000").set("warmup", "100"));
    const tb::result outcome = tb::run(subject, {{}, 1000, {}, 10'000, {}, nullptr, true});
    const tb::run_record record = outcome.run.value_or(tb::run_record{});
    say("run", record.digest, record.counts.lost, to_string(record.stopped),
        outcome.pairs.has_value(), tb::to_json(outcome).front());
    const tb::oracle delay = tb::solve(subject).at("delay").expected.value_or(tb::oracle{});
    say("solve", delay.value, to_string(delay.kind));
    const explore::sizing answer =
        explore::size(keys, "buffer", explore::parse_goals("loss<=1e-6"));
    say("size", answer.found.value_or(-1), to_string(answer.method));
    try {
        explore::run_rare(tb::scenario(tb::settings{{"fabric", "unslotted"}}), {1, {}, {}});
    } catch (const std::invalid_argument&) {
        say("rare refuses");
    }
}

// Feeds a switch random cells, and folds what leaves, and when, into one number.
class harness : public rtl::clocked_module {
public:
    harness(const sc_core::sc_module_name& name, const rtl::switch_module_factory& make)
        : clocked_module(name), tested_(make("tested")) {
        tested_->bind_clock(clk_i, reset_i);
        tested_->arrivals_i(arrivals_);
        tested_->departures_o(departures_);
        tested_->drops_o(drops_);
        SC_HAS_PROCESS(harness);
        SC_METHOD(turn);
        sensitive << clk_i.neg();
        dont_initialize();
    }
    void report() const { say(basename(), folded_, tested_->held().cells); }

private:
    void turn() {
        for (const rtl::cell left : departures_.read()) folded_ += left.bits() * (slot_ + 1);
        folded_ += drops_.read().size();
        rtl::cell_list cells;
        for (unsigned input = 0; input < 3; ++input) {
            cells.push_back(traffic::cell(slot_, input, stream_.below(3)));
        }
        arrivals_.write(cells);
        ++slot_;
    }

    std::unique_ptr<rtl::switch_module> tested_;
    rtl::wire<rtl::cell_list> arrivals_, departures_, drops_;
    traffic::random_stream stream_{5, "mine", 0};
    std::uint64_t slot_ = 0;
    std::uint64_t folded_ = 0;
};

void use_modules() {
    sc_core::sc_clock clock("clock", 10, sc_core::SC_NS);
    sc_core::sc_signal<bool> reset("reset", true);
    const auto input_queued = [](const char* name) {
        return std::make_unique<rtl::input_queued_switch>(
            name, three, 3, 4, rtl::built_in_scheduler("pim", {three, 2}));
    };
    const auto output_queued = [](const char* name) {
        return std::make_unique<rtl::output_queued_switch>(name, 3, 1, 4, 1);
    };
    harness voq("voq", input_queued);
    harness output("output", output_queued);
    harness faster("faster", [&](const char* name) {
        return std::make_unique<rtl::sped_up_switch>(name, input_queued, 1.5, output_queued,
                                                     clock.period());
    });
    harness own("own", [](const char* name) {
        return std::make_unique<rtl::input_queued_switch>(name, three, 1, 2, [](const char* inner) {
            return std::make_unique<rtl::wrapped_scheduler>(inner, only_input_zero({three}), three);
        });
    });
    harness balanced("balanced", [](const char* name) {
        const rtl::connection_pattern turns({{0, 1, 2}, {1, 2, 0}, {2, 0, 1}});
        return std::make_unique<rtl::load_balanced_switch>(
            name, rtl::load_balanced_parameters{turns, turns, 2});
    });
    for (harness* each : {&voq, &output, &faster, &own, &balanced}) each->bind_clock(clock, reset);

    rtl::packet_switch packets("packets", {1, 1, 1, {}, 1, 1, {}, rtl::grant_order::random, 1});
    rtl::event_link<rtl::packet> offered("offered"), lost("lost");
    rtl::event_link<rtl::packet_transfer> sent("sent");
    packets.arrival_i[0](offered);
    packets.departure_o(sent);
    packets.drop_o(lost);

    sc_core::sc_start(clock.period() / 2);
    reset.write(false);
    const rtl::packet one{sc_core::sc_time_stamp().value(), rtl::ticks_per_transfer, 0, 0};
    offered.write(one);
    offered.write(one);
    while (sc_core::sc_pending_activity_at_current_time()) {
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
        if (!lost.read().empty()) say("packets lost", lost.read().size());
    }
    sc_core::sc_start(clock.period() * 200);
    for (const harness* each : {&voq, &output, &faster, &own, &balanced}) each->report();
}

}  // namespace

CROSSPOINT_SCHEDULER_PLUGIN(only_input_zero)

int sc_main(int /*argc*/, char** /*argv*/) {
    use_solvers();
    use_schedulers();
    use_runs();
    use_modules();
    return 0;
}
