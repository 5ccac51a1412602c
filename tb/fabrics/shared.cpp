#include "tb/fabrics/shared.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "rtl_models/pools/shared_pool.hpp"
#include "tb/oracles/pool_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/pool.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/pool_check.hpp"
#include "tb/slotted/shaped_traffic.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

std::vector<key> pool_keys() {
    key limit = buffer_key(0, "Cells that can wait in one queue of the pool");
    limit.name = "queue-limit";
    return {buffer_key(0, "Cells that can wait in the pool of a shared buffer"),
            {.name = "sharing",
             .type = key_type::choice,
             .choices = {"complete", "dynamic", "push-out"},
             .fallback = "complete",
             .help = "Who gets the pool's cells: the first to come, queues below a threshold, or "
                     "all but the longest queue"},
            {.name = "alpha",
             .most = 1e6,
             .excludes_least = true,
             .fallback = "1",
             .when = {{"sharing", {"dynamic"}}},
             .help = "A queue grows while it is shorter than this times the free cells"},
            limit};
}

void validate_shared(const scenario& subject) {
    validate_classes_and_fanout(subject);
    validate_pool(subject, "for a shared buffer");
    if (subject.is("sharing", "push-out") && has_backpressure(subject))
        subject.refuse("sharing", "= push-out drops cells, so it needs `flow-control` = drop");
}

slotted_design shared_design(const scenario& subject) {
    return pool_design(subject, pool_of<rtl::pool_terms>(subject));
}

}  // namespace

void validate_pool(const scenario& subject, std::string_view where) {
    if (round_trip_of(subject) > 1)
        subject.refuse("round-trip", fmt::format("must be 1 {}, which has no credits", where));
}

slotted_design pool_design(const scenario& subject, rtl::pool_terms pool) {
    if (!pool.cells) pool.policy = rtl::sharing::complete;
    const rtl::shared_pool_parameters given{
        .size = {subject.count("ports"), subject.count("outputs")},
        .pool = pool,
        .classes = class_terms_of(subject),
        .stores_once = pool.cells && fanout_of(subject) > 1,
        .refuses = has_backpressure(subject),
        .seed = static_cast<std::uint64_t>(subject.integer("seed"))};
    const unsigned classes = given.classes.classes;
    const scoreboard_rules rules{.size = given.size,
                                 .queues = std::size_t{given.size.outputs} * classes,
                                 .per_input = given.size.outputs,
                                 .has_classes = classes > 1};
    const auto by_class = [classes](rtl::cell seen) {
        return seen.output() * classes + std::min(traffic::class_of(seen), classes - 1);
    };
    slotted_design design{
        .size = given.size,
        .hardware = rtl::shared_pool_circuit(given),
        .board = classes > 1 ? make_scoreboard(rules, by_class)
                             : make_scoreboard(rules, [](rtl::cell seen) { return seen.output(); }),
        .peak_throughput =
            std::min<double>(fanout_of(subject), 1.0 * given.size.outputs / given.size.inputs),
        .has_unlimited_buffers = !pool.cells && !pool.queue_limit};
    design.is_output_queued = true;
    // Periodic sources that no output is too slow for leave every queue empty once in a frame.
    if (subject.has("frame") && given.size.inputs <= subject.count("frame"))
        design.needs.frames_to_settle = 1;
    design.observers.push_back(make_pool_check(*design.board, pool, given.stores_once));
    add_classes_and_fanout(design, subject);
    add_flow_control(design, subject);
    return design;
}

fabric_kind shared_fabric() {
    return {
        .name = "shared",
        .summary = "Shared-buffer switch: output queues that take their cells from one pool",
        .keys = joined({pool_keys(), flow_control_keys()}),
        .traffic_keys = joined({class_keys(), {fanout_key()}}),
        .oracles = {{oracle_kind::exact, "Markov chain of a small switch, Bernoulli traffic"},
                    {oracle_kind::exact, "A pool that never fills: the oracles of `output`"},
                    {oracle_kind::approximate,
                     "Bernoulli or packets, up to 64 ports: throughput, delay, loss, mean queue"}},
        .validate = validate_shared,
        .slotted = shared_design,
        .predict = predict_shared};
}

}  // namespace crosspoint::tb
