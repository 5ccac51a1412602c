#include "explore/sweep/sweep.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <numeric>

#include "explore/plan/methods.hpp"
#include "explore/sweep/worker_pool.hpp"

namespace crosspoint::explore {
namespace {

using namespace std::chrono_literals;
using clock = std::chrono::steady_clock;

// Neighbouring points cost alike. Ordering them by multiples of the golden ratio spreads the costly
// ones evenly over time, for the estimate of what is left, and over the shards.
std::vector<std::size_t> points_of_shard(std::size_t count, const sweep_options& options) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [](std::uint64_t left, std::uint64_t right) {
        constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
        return left * golden < right * golden;
    });
    return {
        order.begin() + static_cast<std::ptrdiff_t>(count * options.shard / options.shards),
        order.begin() + static_cast<std::ptrdiff_t>(count * (options.shard + 1) / options.shards)};
}

}  // namespace

void run_sweep(const sweep_plan& plan, const sweep_folder& folder, const sweep_options& options) {
    std::vector<std::size_t> to_run = points_of_shard(plan.size(), options);
    const std::size_t total = to_run.size();
    std::erase_if(to_run, [&](std::size_t point) { return folder.has_result(point); });

    worker_pool pool;
    std::size_t started = 0;
    const auto fill_pool = [&] {
        for (; started < to_run.size() && pool.running() < options.jobs; ++started) {
            const std::size_t point = to_run[started];
            pool.start(point, [&] {
                const tb::scenario subject(plan.settings_of(point));
                return record_of(plan, point, evaluate(plan.method(), subject));
            });
        }
    };
    const clock::time_point start = clock::now();
    sweep_progress progress{total - to_run.size(), total};
    fill_pool();
    while (pool.running() > 0 && (options.interrupt == nullptr || !*options.interrupt)) {
        if (options.on_progress) options.on_progress(progress);
        const std::vector<worker_pool::outcome> ended = pool.wait(200ms);
        fill_pool();  // First, so that no core waits for the disk.
        for (const worker_pool::outcome& each : ended) {
            folder.store(each.task, each.succeeded ? each.text
                                                   : record_of_failure(plan, each.task, each.text));
            ++progress.done;
        }
        if (started == pool.running()) continue;
        // The points that are running count as half done.
        const double done =
            static_cast<double>(started) - 0.5 * static_cast<double>(pool.running());
        const std::chrono::duration<double> elapsed = clock::now() - start;
        progress.seconds_left = elapsed.count() * (static_cast<double>(to_run.size()) / done - 1);
    }
}

}  // namespace crosspoint::explore
