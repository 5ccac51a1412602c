#include "designs/library/library.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <deque>
#include <random>

#include "check/tools/workshop.hpp"
#include "designs/verilator/tools.hpp"
#include "rtl_models/circuit/circuit.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"
#include "tests/check/proof_support.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::check {
namespace {

std::string library_path(const std::string& stem) {
    return designs::library_folder() / (stem + ".toml");
}

std::uint64_t departures_digest(const std::string& words) {
    const tb::result outcome = tb::simulate(tb::scenario_of(words + " warmup=0 duration=1500"));
    EXPECT_EQ(tb::failures_of(outcome), "") << words;
    return outcome.run.value().digest;
}

TEST(rtl_library, passes_the_strictest_lint_at_awkward_sizes) {
    const auto lint = [](const std::string& module, std::vector<std::string> words) {
        const std::string folder = designs::library_folder();
        words.insert(words.end(), {"--lint-only", "-Wall", "+libext+.sv", "-y", folder,
                                   fmt::format("{}/crosspoint_{}.sv", folder, module)});
        const support::program_result result = workshop{}.run(
            designs::require_tool({"verilator_bin"}, "Verilator", "verilator"), words, 60);
        EXPECT_TRUE(result.succeeded) << module << ' ' << words.front() << '\n' << result.output;
    };
    for (const char* name : {"round_robin", "matrix", "weighted", "random"}) {
        for (const char* size : {"-GN=1", "-GN=5", "-GN=65"})
            lint(fmt::format("{}_arbiter", name), {size});
    }
    for (const char* name : {"islip", "drrm", "pim", "wavefront", "voq_switch"}) {
        lint(name, {"-GINPUTS=1"});
        lint(name, {"-GINPUTS=3", "-GOUTPUTS=5"});
    }
    lint("voq_switch", {"-GSCHEDULER=\"wavefront\"", "-GDEPTH=1", "-GOUTPUTS=2"});
    lint("pim", {"-GITERATIONS=3"});
    lint("drrm", {"-GITERATIONS=3"});
}

struct library_case {
    const char* stem;
    const char* model;  ///< The scenario keys that it must equal.
    const char* wait;
};

class library_module : public testing::TestWithParam<library_case> {};

TEST_P(library_module, is_proved_and_equals_its_model) {
    const auto& [stem, model, wait] = GetParam();
    const designs::user_design design{designs::read_arbiter_file(library_path(stem))};
    const workspace files;
    const check_result result = prove::check_and_prove(
        design, {.random_steps = 10'000, .out = files.folder()}, {.seconds = 120});
    EXPECT_EQ(failed(result), "");
    const bool is_scheduler = design.file().terms.is_scheduler;
    const std::string fabric =
        is_scheduler ? "ports=4 load=0.6 " : "fabric=fifo ports=4 load=0.55 ";
    const std::string own =
        fmt::format("{}-file={}", is_scheduler ? "scheduler" : "arbiter", library_path(stem));
    if (model == nullptr) {
        EXPECT_EQ(not_proved(result), "starvation-free fair");
        const char* keys = is_scheduler ? "ports=4 " : "fabric=fifo ports=4 ";
        EXPECT_TRUE(tb::agrees(
            tb::simulate(tb::scenario_of(keys + own + " traffic=saturated duration=40000")),
            "throughput", is_scheduler ? 1 - std::pow(0.75, 4) : 0.655242));
        return;
    }
    EXPECT_EQ(not_proved(result), "");
    EXPECT_THAT(result.at("starvation-free").proof.value().summary, testing::EndsWith(wait));
    EXPECT_EQ(departures_digest(fabric + own),
              departures_digest(fabric + model + " engine=systemc"));
}

INSTANTIATE_TEST_SUITE_P(
    each, library_module,
    testing::Values(library_case{"round_robin_arbiter", "arbiter=round-robin", "exactly 3"},
                    library_case{"matrix_arbiter", "arbiter=matrix", "exactly 3"},
                    library_case{"weighted_arbiter", "arbiter=weighted-round-robin weights=1,2,3,5",
                                 "exactly 10"},
                    library_case{"random_arbiter", nullptr, ""},
                    library_case{"islip", "scheduler=islip", "exactly 21"},
                    library_case{"drrm", "scheduler=drrm", "exactly 21"},
                    library_case{"pim", nullptr, ""},
                    library_case{"wavefront", "scheduler=wavefront", "exactly 3"}),
    [](const auto& each) { return each.param.stem; });

TEST(rtl_library, equals_its_models_when_oblong_and_with_several_iterations) {
    const workspace files;
    const auto compare = [&](const char* name, unsigned inputs, unsigned outputs, const char* more,
                             const char* keys) {
        const std::string file =
            files.write("oblong.toml", fmt::format(R"(kind = "scheduler"
            ports = {1}
            outputs = {2}
            files = ["{4}/crosspoint_{0}.sv"]
            top = "crosspoint_{0}"
            parameters = {{INPUTS = {1}, OUTPUTS = {2}{3}}}
            signals = {{clock = "clk_i", reset = "!rst_ni", request = "req_i", grant = "gnt_o"}})",
                                                   name, inputs, outputs, more,
                                                   designs::library_folder().string()));
        const std::string fabric = fmt::format("ports={} outputs={} load=0.55 ", inputs, outputs);
        EXPECT_EQ(
            departures_digest(fabric + "scheduler-file=" + file),
            departures_digest(fmt::format("{}scheduler={} {} engine=systemc", fabric, name, keys)))
            << name << ' ' << inputs;
    };
    compare("drrm", 5, 3, ", ITERATIONS = 2", "iterations=2");
    compare("wavefront", 5, 3, "", "");
    compare("wavefront", 3, 5, "", "");
}

designs::switch_file voq_switch_with(unsigned ports, const designs::assignments& parameters) {
    designs::switch_file file = designs::read_switch_file(library_path("voq_switch"));
    file.terms.inputs = file.terms.outputs = ports;
    file.destinations.resize(ports);
    file.rtl.sources.parameters = parameters;
    file.rtl.sources.parameters.emplace_back("INPUTS", std::to_string(ports));
    return file;
}

TEST(rtl_library, has_a_switch_that_is_proved) {
    const workspace files;
    const auto design = std::make_shared<designs::stream_design>(
        voq_switch_with(2, {{"WIDTH", "2"}, {"DEPTH", "1"}}));
    EXPECT_EQ(not_proved(prove::check_and_prove(
                  design, {.random_steps = 5000, .out = files.folder()}, {.seconds = 300})),
              "");
}

TEST(rtl_library, has_a_switch_that_sends_what_the_model_sends_two_cycles_later) {
    constexpr unsigned ports = 3;
    for (const std::string name : {"islip", "wavefront"}) {
        const auto design = std::make_shared<designs::stream_design>(voq_switch_with(
            ports, {{"WIDTH", "16"}, {"DEPTH", "32"}, {"SCHEDULER", '"' + name + '"'}}));
        const auto device = make_stream_device(design, 1);
        const tb::scenario subject = tb::scenario_of("ports=3 load=0.7 scheduler=" + name);
        const auto model = rtl::make_fabric(tb::fabric_of(subject).slotted(subject).hardware);
        designs::stream_ports pins{design->file.terms};
        // By output, the data of the beat that is due, or 0.
        std::deque<std::vector<std::uint64_t>> due(2, std::vector<std::uint64_t>(ports));
        std::mt19937 draws{1};
        device->power_up();
        for (std::uint64_t slot = 0; slot < 3000; ++slot) {
            rtl::cell_list arrivals;
            for (unsigned input = 0; input < ports; ++input) {
                pins.sources[input] = {draws() % 10 < 7, true,
                                       static_cast<unsigned>(draws() % ports),
                                       4 * slot + input + 1};
                if (pins.sources[input].valid)
                    arrivals.push_back({slot, input, pins.sources[input].output});
            }
            std::vector<std::uint64_t>& sent = due.emplace_back(ports);
            for (const traffic::cell each : model->run_slot(arrivals, {}).departures) {
                sent[each.output()] = 4 * each.arrival_slot() + each.input() + 1;
            }
            device->cycle(pins);
            for (unsigned output = 0; output < ports; ++output) {
                ASSERT_EQ(pins.sinks[output].valid ? pins.sinks[output].data : 0,
                          due.front()[output])
                    << name << " in cycle " << slot;
            }
            due.pop_front();
        }
    }
}

}  // namespace
}  // namespace crosspoint::check
