#include "tb/bands/switch_models.hpp"

#include <limits>
#include <span>

#include "tb/bands/pool_models.hpp"
#include "tb/bands/switch_draws.hpp"
#include "tb/bands/switch_terms.hpp"

namespace crosspoint::tb {
namespace switch_measurements {
namespace {

constexpr float none = std::numeric_limits<float>::quiet_NaN();

constexpr float pools[] = {
#include "data/bands/shared.inc"
};
constexpr float crosspoints[] = {
#include "data/bands/buffered-crossbar.inc"
};
constexpr float copying_voqs[] = {
#include "data/bands/multicast-voq.inc"
};
constexpr float splitting_fifos[] = {
#include "data/bands/multicast-fifo.inc"
};
constexpr float packet_stages[] = {
#include "data/bands/packet-stages.inc"
};
constexpr float crossbar_stages[] = {
#include "data/bands/crossbar-stages.inc"
};

}  // namespace
}  // namespace switch_measurements

namespace {

sampled_model placed_model(const char* name, const char* title, const char* label, unsigned samples,
                           decltype(sampled_model::draw) draw, std::span<const float> measured,
                           decltype(sampled_model::solve_placed) solve) {
    sampled_model model{
        .name = name, .title = title, .label = label, .samples = samples, .draw = draw};
    model.measured = measured;
    model.solve_placed = solve;
    return model;
}

}  // namespace

const std::vector<sampled_model>& switch_models() {
    namespace seen = switch_measurements;
    constexpr auto stages = "independent stages (Kruskal and Snir)";
    static const std::vector<sampled_model> models{
        placed_model("shared", pool_model_title, "`shared`", 1200, switch_draws::pool, seen::pools,
                     place_pool),
        placed_model("buffered-crossbar", "output queue behind credits", "`buffered-crossbar`", 900,
                     switch_draws::crosspoints, seen::crosspoints, place_crosspoints),
        placed_model("multicast-voq", "crossbar behind a copying input", "`voq` with a `fanout`",
                     700, switch_draws::copying_voq, seen::copying_voqs, place_copying_voq),
        placed_model("multicast-fifo", "heads that wait for their last copy",
                     "`fifo` with a `fanout`", 120, switch_draws::splitting_fifo,
                     seen::splitting_fifos, place_splitting_fifo),
        placed_model("packet-stages", stages, "Stages of `output` under `packets`", 300,
                     switch_draws::packet_stages, seen::packet_stages, place_packet_stages),
        placed_model("crossbar-stages", stages, "Stages of `fifo` or `voq`", 400,
                     switch_draws::crossbar_stages, seen::crossbar_stages, place_crossbar_stages),
    };
    return models;
}

}  // namespace crosspoint::tb
