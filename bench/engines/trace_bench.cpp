// Packets per CPU second, and peak memory, for a trace and for one ten times as long.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <crosspoint/tb/run.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <fstream>

#include "bench/engines/peak_memory.hpp"
#include "tests/traffic/capture_writer.hpp"
#include "traffic/trace/trace_fit.hpp"

namespace crosspoint::tb {
namespace {

constexpr unsigned ports = 32;

// A packet each microsecond, with the lengths of IMIX, in a file that lasts as long as this object.
class long_trace {
public:
    long_trace(std::int64_t packets, bool as_capture, std::uint32_t senders)
        : path_(std::filesystem::temp_directory_path() /
                fmt::format("crosspoint-bench-{}", getpid())) {
        std::ofstream out(path_, std::ios::binary);
        out << (as_capture ? traffic::capture_writer().pcap_header(101).bytes
                           : "time_us,input,output,length\n");
        traffic::random_stream random(1, "trace", 0);
        for (std::uint32_t time = 0; time < packets; ++time) {
            const std::uint32_t kind = random.below(12);
            const std::uint32_t bytes = kind < 7 ? 40 : kind < 11 ? 576 : 1500;
            const std::uint32_t from = random.below(senders);
            const std::uint32_t to = random.below(as_capture ? 256 : ports);
            const std::string header =
                traffic::ipv4_header(static_cast<char>(from), static_cast<char>(to));
            out << (as_capture ? traffic::capture_writer()
                                     .pcap_packet(time / 1'000'000, time % 1'000'000, bytes, header)
                                     .bytes
                               : fmt::format("{},{},{},{}\n", time, from, to, bytes));
        }
    }
    long_trace(const long_trace&) = delete;
    long_trace& operator=(const long_trace&) = delete;
    ~long_trace() {
        std::error_code ignored;
        std::filesystem::remove(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

void report(benchmark::State& state) {
    state.counters["packets"] = {static_cast<double>(state.range()),
                                 benchmark::Counter::kIsIterationInvariantRate};
    state.counters["peak_MB"] = peak_megabytes();
}

void trace_fit(benchmark::State& state, bool as_capture) {
    const long_trace trace(state.range(), as_capture, ports);
    reset_peak_memory();
    for ([[maybe_unused]] auto round : state) {
        const traffic::fit_request request{
            .trace = trace.path(), .window_seconds = 1e-5, .line_rate = {}};
        benchmark::DoNotOptimize(traffic::fit_trace(request, {}));
    }
    report(state);
}

void trace_run(benchmark::State& state, bool as_capture, std::uint32_t senders, settings keys) {
    const long_trace trace(state.range(), as_capture, senders);
    reset_peak_memory();
    keys.set("ports", std::to_string(ports))
        .set("engine", "fast")
        .set("traffic", "trace")
        .set("trace", trace.path());
    for ([[maybe_unused]] auto round : state) {
        const result outcome = run(scenario(keys));
        if (!outcome.run || outcome.run->stopped != stop_reason::end_of_traffic)
            state.SkipWithError("the replay stopped short");
    }
    report(state);
}

void once(benchmark::internal::Benchmark* family) {
    family->Arg(1'000'000)->Arg(10'000'000)->Iterations(1)->Unit(benchmark::kSecond);
}

const settings islip{{"scheduler", "islip"}, {"load", "0.4"}};

BENCHMARK_CAPTURE(trace_fit, pcap, true)->Apply(once);
BENCHMARK_CAPTURE(trace_fit, csv, false)->Apply(once);
BENCHMARK_CAPTURE(trace_run, pcap, true, 256, islip)->Apply(once);
BENCHMARK_CAPTURE(trace_run, csv, false, ports, islip)->Apply(once);
// The worst case for memory: nearly all of the trace waits for one line.
BENCHMARK_CAPTURE(trace_run, one_sender, true, 1,
                  settings{{"fabric", "output"}, {"cell-size", "1500"}})
    ->Apply(once);

}  // namespace
}  // namespace crosspoint::tb
