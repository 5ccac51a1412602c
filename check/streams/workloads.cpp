#include "check/streams/workloads.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "check/batches.hpp"
#include "check/streams/stream_bench.hpp"

namespace crosspoint::check::streams {
namespace {

using batch_values = std::array<double, workload_batches>;

/// The ratio of two sums, with the error that its batches show.
figure ratio_of_batches(const batch_values& above, const batch_values& below) {
    const double total = std::accumulate(below.begin(), below.end(), 0.0);
    if (total == 0) return {};
    const double ratio = std::accumulate(above.begin(), above.end(), 0.0) / total;
    double squares = 0;
    for (std::size_t batch = 0; batch < workload_batches; ++batch) {
        squares += std::pow(above[batch] - ratio * below[batch], 2);
    }
    return {ratio, std::sqrt(squares * workload_batches / (workload_batches - 1)) / total};
}

/// Sources with unlimited queues, of which only the lengths are kept.
class queued_sources {
public:
    queued_sources(const switch_terms& terms, const workload& traffic, std::uint64_t seed)
        : terms_(terms),
          traffic_(traffic),
          random_(seed, "switch workload", 0),
          queues_(traffic.destinations == workload::pattern::permutation
                      ? std::min(terms.inputs, terms.outputs)
                      : terms.inputs) {}

    void run_cycle(stream_bench& bench) {
        now_.clear();
        for (unsigned input = 0; input < queues_.size(); ++input) {
            if (arrives(input, bench)) {
                ++queues_[input];
                ++arrivals_;
            }
            if (queues_[input] == 0 || !bench.is_free(input)) continue;
            --queues_[input];
            now_.wishes.push_back({input, output_for(input), traffic_.packet_length});
        }
        bench.apply(now_);
    }
    [[nodiscard]] std::uint64_t arrivals() const { return arrivals_; }

private:
    bool arrives(unsigned input, const stream_bench& bench) {
        if (!traffic_.load) return bench.is_free(input);
        return std::ldexp(static_cast<double>(random_() >> 11), -53) < *traffic_.load;
    }
    unsigned output_for(unsigned input) {
        if (traffic_.destinations == workload::pattern::incast) return 0;
        return traffic_.destinations == workload::pattern::uniform ? random_.below(terms_.outputs)
                                                                   : (input + 1) % terms_.outputs;
    }

    const switch_terms& terms_;
    const workload& traffic_;
    traffic::random_stream random_;
    std::vector<std::uint64_t> queues_;
    std::uint64_t arrivals_ = 0;
    moment now_;
};

}  // namespace

std::optional<workload_result> run_workload(const switch_terms& terms, stream_device& device,
                                            const workload& traffic, std::uint64_t seed,
                                            time_limit* clock) {
    const bench_settings settings{.patience = terms.max_latency, .clock = clock};
    if (settings.is_late()) return std::nullopt;
    stream_bench bench{terms, device, settings};
    queued_sources sources{terms, traffic, seed};
    for (std::uint64_t cycle = 0; cycle < traffic.warm_up_cycles; ++cycle) sources.run_cycle(bench);
    const std::uint64_t batch_cycles =
        std::max<std::uint64_t>(1, traffic.cycles / workload_batches);
    batch_values cycles{}, delivered{}, arrived{}, waited{};
    for (std::size_t batch = 0; batch < workload_batches; ++batch) {
        const std::uint64_t delivered_before = bench.delivered();
        const std::uint64_t arrivals_before = sources.arrivals();
        for (std::uint64_t cycle = 0; cycle < batch_cycles; ++cycle) {
            sources.run_cycle(bench);
            // Little's law: each beat that is still on its way has waited one more cycle.
            waited[batch] += static_cast<double>(sources.arrivals() - bench.delivered());
        }
        cycles[batch] = static_cast<double>(batch_cycles);
        delivered[batch] = static_cast<double>(bench.delivered() - delivered_before);
        arrived[batch] = static_cast<double>(sources.arrivals() - arrivals_before);
        if (bench.derailed() || settings.is_late()) return std::nullopt;
    }
    // A switch that has stopped gives no wrong beat, and only the drain shows what it still owes.
    bench.drain();
    for (const std::optional<violation>& failure : bench.failures()) {
        if (failure) return std::nullopt;
    }
    return workload_result{ratio_of_batches(delivered, cycles), ratio_of_batches(waited, arrived)};
}

}  // namespace crosspoint::check::streams
