// Values from solvers and simulators that were written independently of ours.

#include <vector>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

void expect_exact(const result& outcome, const char* name, double reference) {
    const metric& found = outcome.at(name);
    EXPECT_EQ(found.expected->kind, oracle_kind::exact);
    EXPECT_NEAR(found.expected->value, reference, 1e-7 * reference);
    EXPECT_TRUE(agrees(outcome, name, reference));
    EXPECT_EQ(found.outcome, verdict::pass) << name << ": " << found.reason;
}

TEST(CrossbarReference, SaturationThroughput) {
    const std::pair<std::string, double> cases[] = {
        {"ports=2 iterations=1", 0.75},
        {"ports=2 iterations=3", 1.0},
        {"ports=2 iterations=5", 1.0},
        {"ports=4 iterations=2", 0.9555121528},
        {"ports=4 iterations=4", 1.0},
        {"ports=8 iterations=1", 0.6563910842},
        {"ports=8 iterations=3", 0.9924733219},
        {"ports=8 iterations=5", 0.9999999957},
        {"ports=16 iterations=2", 0.8814941941},
        {"ports=16 iterations=4", 0.998890499},
        {"ports=32 iterations=1", 0.6379447107},
        {"ports=32 iterations=3", 0.959761398},
        {"ports=32 iterations=5", 0.9998675834},
        {"ports=44 iterations=2", 0.8705123042},
        {"ports=44 iterations=4", 0.9900632481},
        {"ports=45 iterations=1", 0.6362463817},
        {"ports=45 iterations=3", 0.9567550571},
        {"ports=45 iterations=5", 0.9995187266},
        {"ports=64 iterations=2", 0.8686560581},
        {"ports=64 iterations=4", 0.9869335468},
        {"ports=256 iterations=1", 0.6328402451},
        {"ports=256 iterations=3", 0.9513032854},
        {"ports=256 iterations=5", 0.9944954436},
        {"ports=1024 iterations=2", 0.8649106532},
        {"ports=1024 iterations=4", 0.9819650586},
        {"fabric=fifo ports=1", 1.0},
        {"fabric=fifo ports=3", 0.6825396825},
        {"fabric=fifo ports=5", 0.6399174807},
        {"fabric=fifo ports=7", 0.6233705315},
        {"fabric=fifo ports=16", 0.6016155941},
        {"scheduler=islip ports=65 iterations=1", 1},
        {"scheduler=islip ports=12 outputs=3 iterations=2", 0.25},
        {"scheduler=islip ports=3 outputs=12 iterations=1", 1},
    };
    for (const auto& [words, throughput] : cases) {
        SCOPED_TRACE(words);
        expect_exact(run(scenario_of(words + " traffic=saturated warmup=100 duration=2000")),
                     "throughput", throughput);
    }
}

TEST(CrossbarReference, ChainOfATinyPimSwitch) {
    const result original = run(scenario_of("ports=2 buffer=4 load=0.6"));
    expect_exact(original, "throughput", 0.5988798748);
    expect_exact(original, "delay", 0.875362194);
    expect_exact(original, "loss", 0.0018668753);
    const result mirrored = run(scenario_of("ports=2 buffer=4 load=0.6 scheduler=pim-input-first"));
    expect_exact(mirrored, "throughput", 0.5991466557);
    expect_exact(mirrored, "delay", 0.8432055122);
    expect_exact(mirrored, "loss", 0.0014222406);
}

struct simulated_case {
    struct measurement {
        double value = 0;  // 0 if it was not measured.
        double error = 0;
    };
    std::string words;
    measurement throughput;
    measurement delay;
    measurement loss;
};

void expect_agreement(const std::string& common, const std::vector<simulated_case>& cases) {
    for (const simulated_case& each : cases) {
        const result outcome = simulate(scenario_of(common + " precision=0.05 " + each.words));
        for (const auto& [name, reference] : {std::pair{"throughput", each.throughput},
                                              {"delay", each.delay},
                                              {"loss", each.loss}}) {
            if (reference.value == 0) continue;
            EXPECT_TRUE(agrees(outcome, name, reference.value, reference.error)) << each.words;
        }
    }
}

// clang-format off
TEST(CrossbarReference, SimulatedPim) {
    expect_agreement("scheduler=pim buffer=10", {
        {"ports=4 iterations=1 load=0.3", {0.2999431, 6.1e-05}, {0.2216887, 0.00026}, {}},
        {"ports=4 iterations=1 load=0.8", {0.6836723, 4.3e-05}, {37.20755, 0.015}, {0.1454609, 0.0001}},
        {"ports=4 iterations=1 load=1", {0.6836615, 5.2e-05}, {48.3196, 0.0073}, {0.3163384, 5.2e-05}},
        {"ports=4 iterations=2 load=0.6", {0.6001538, 6.1e-05}, {0.9033418, 0.0005}, {}},
        {"ports=4 iterations=2 load=0.95", {0.9272343, 4.3e-05}, {14.74054, 0.0073}, {0.02397923, 4.2e-05}},
        {"ports=4 iterations=3 load=0.3", {0.3000626, 7.8e-05}, {0.2019241, 0.00016}, {}},
        {"ports=4 iterations=3 load=0.8", {0.7999916, 6.5e-05}, {2.968792, 0.0026}, {}},
        {"ports=4 iterations=3 load=1", {0.9673974, 3.9e-05}, {16.14231, 0.004}, {0.03260273, 3.9e-05}},
        {"ports=8 iterations=1 load=0.6", {0.5998638, 7e-05}, {4.281701, 0.0092}, {}},
        {"ports=8 iterations=1 load=0.95", {0.6563519, 3.5e-05}, {98.10708, 0.015}, {0.3091299, 4.3e-05}},
        {"ports=8 iterations=2 load=0.3", {0.2999944, 4.7e-05}, {0.2402407, 0.00025}, {}},
        {"ports=8 iterations=2 load=0.8", {0.7999802, 5.8e-05}, {4.063651, 0.0044}, {}},
        {"ports=8 iterations=2 load=1", {0.9016718, 2.7e-05}, {47.79907, 0.019}, {0.0983284, 2.7e-05}},
        {"ports=8 iterations=3 load=0.6", {0.5998697, 7.8e-05}, {1.071405, 0.00061}, {}},
        {"ports=8 iterations=3 load=0.95", {0.9433168, 3.7e-05}, {17.41788, 0.013}, {0.007049066, 2.9e-05}},
        {"ports=16 iterations=1 load=0.3", {0.2999461, 7.6e-05}, {0.299873, 0.00031}, {}},
        {"ports=16 iterations=1 load=0.8", {0.6439572, 4.6e-05}, {169.4444, 0.051}, {0.1951162, 7e-05}},
        {"ports=16 iterations=1 load=1", {0.6439028, 4.2e-05}, {206.7156, 0.029}, {0.3560972, 4.3e-05}},
        {"ports=16 iterations=2 load=0.6", {0.5999652, 7.2e-05}, {1.162297, 0.00076}, {}},
        {"ports=16 iterations=2 load=0.95", {0.8816292, 3.9e-05}, {84.20816, 0.049}, {0.07202574, 4.7e-05}},
        {"ports=16 iterations=3 load=0.3", {0.299985, 5.9e-05}, {0.2599884, 0.00022}, {}},
        {"ports=16 iterations=3 load=0.8", {0.8000085, 5.3e-05}, {3.724347, 0.0032}, {}},
        {"ports=16 iterations=3 load=1", {0.9665503, 2.7e-05}, {56.91327, 0.024}, {0.03344931, 2.7e-05}},
    });
}

TEST(CrossbarReference, SimulatedInputFirstPim) {
    expect_agreement("scheduler=pim-input-first buffer=10", {
        {"ports=4 iterations=1 load=0.3", {0.2999715, 6.7e-05}, {0.2213986, 0.00029}, {}},
        {"ports=4 iterations=1 load=0.8", {0.6836706, 4.9e-05}, {37.41647, 0.012}, {0.1454237, 7.6e-05}},
        {"ports=4 iterations=1 load=1", {0.6836277, 4.1e-05}, {48.33705, 0.007}, {0.3163723, 4.1e-05}},
        {"ports=4 iterations=2 load=0.6", {0.5999625, 6.6e-05}, {0.9184224, 0.0006}, {}},
        {"ports=4 iterations=2 load=0.95", {0.9285385, 3.3e-05}, {14.94126, 0.0069}, {0.02261349, 3.1e-05}},
        {"ports=4 iterations=3 load=0.3", {0.3000337, 5.8e-05}, {0.2024562, 0.00018}, {}},
        {"ports=4 iterations=3 load=0.8", {0.8000095, 6.1e-05}, {3.044307, 0.0026}, {}},
        {"ports=4 iterations=3 load=1", {0.9668086, 3.3e-05}, {16.315, 0.0045}, {0.03319131, 3.3e-05}},
        {"ports=8 iterations=1 load=0.6", {0.600036, 6.5e-05}, {3.894512, 0.009}, {}},
        {"ports=8 iterations=1 load=0.95", {0.6564375, 4.1e-05}, {98.10033, 0.014}, {0.3090294, 4.8e-05}},
        {"ports=8 iterations=2 load=0.3", {0.2999676, 6.5e-05}, {0.2412036, 0.00024}, {}},
        {"ports=8 iterations=2 load=0.8", {0.8001, 6.2e-05}, {4.045152, 0.004}, {}},
        {"ports=8 iterations=2 load=1", {0.9014814, 3.5e-05}, {48.11703, 0.011}, {0.09851848, 3.5e-05}},
        {"ports=8 iterations=3 load=0.6", {0.5998985, 6.7e-05}, {1.099532, 0.0008}, {}},
        {"ports=8 iterations=3 load=0.95", {0.943502, 3.3e-05}, {17.86791, 0.012}, {0.006897188, 3.2e-05}},
        {"ports=16 iterations=1 load=0.3", {0.3000374, 6.5e-05}, {0.2982794, 0.00034}, {}},
        {"ports=16 iterations=1 load=0.8", {0.6438928, 5.2e-05}, {169.5455, 0.059}, {0.1951384, 8.1e-05}},
        {"ports=16 iterations=1 load=1", {0.643932, 5.2e-05}, {206.6888, 0.028}, {0.356068, 5.3e-05}},
        {"ports=16 iterations=2 load=0.6", {0.5999866, 6.4e-05}, {1.197506, 0.0008}, {}},
        {"ports=16 iterations=2 load=0.95", {0.8814616, 2.9e-05}, {84.89276, 0.041}, {0.07214179, 4e-05}},
        {"ports=16 iterations=3 load=0.3", {0.3000221, 5.6e-05}, {0.2614934, 0.00027}, {}},
        {"ports=16 iterations=3 load=0.8", {0.8000392, 6e-05}, {3.892684, 0.0031}, {}},
        {"ports=16 iterations=3 load=1", {0.9664945, 1.8e-05}, {57.84988, 0.034}, {0.03350515, 1.8e-05}},
    });
}

TEST(CrossbarReference, SimulatedFifo) {
    expect_agreement("fabric=fifo", {
        {"ports=16 traffic=saturated", {0.6015102, 0.00012}, {}, {}},
        {"ports=256 traffic=saturated", {0.5869321, 0.00015}, {}, {}},
        {"ports=16 load=0.3", {0.3000316, 0.00011}, {0.316689, 0.00058}, {}},
        {"ports=16 load=0.55", {0.5502122, 8.7e-05}, {4.32373, 0.016}, {}},
        {"ports=64 load=0.5", {0.4999216, 7.9e-05}, {2.238163, 0.0044}, {}},
        {"ports=256 load=0.3", {0.2998436, 0.00014}, {0.351348, 0.0009}, {}},
        {"ports=256 load=0.55", {0.5499469, 8.2e-05}, {6.518308, 0.032}, {}},
        {"ports=16 buffer=4 load=0.5", {0.4916681, 6.7e-05}, {1.373462, 0.0017}, {0.01673493, 6.2e-05}},
        {"ports=16 buffer=8 load=0.55", {0.5445388, 7.4e-05}, {3.2139, 0.0057}, {0.009934019, 5.8e-05}},
        {"ports=64 buffer=4 load=0.5", {0.4891836, 8.1e-05}, {1.519953, 0.0018}, {0.02154159, 7.3e-05}},
        {"ports=64 buffer=8 load=0.55", {0.5416153, 6.8e-05}, {3.737559, 0.0058}, {0.01523652, 7.7e-05}},
        {"ports=256 buffer=4 load=0.5", {0.4885643, 8.1e-05}, {1.561222, 0.0022}, {0.02299083, 0.0001}},
        {"ports=256 buffer=8 load=0.55", {0.5407803, 7.6e-05}, {3.886653, 0.0076}, {0.01687827, 0.00011}},
    });
}

// clang-format on

}  // namespace
}  // namespace crosspoint::tb
