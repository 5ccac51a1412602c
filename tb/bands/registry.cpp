#include "tb/bands/calibrated_model.hpp"
#include "tb/bands/input_queue_models.hpp"
#include "tb/bands/pool_models.hpp"
#include "tb/bands/stage_models.hpp"
#include "tb/bands/unslotted_models.hpp"

namespace crosspoint::tb {

// clang-format off
std::vector<const calibrated_model*> calibrated_models() {
    std::vector<const calibrated_model*> models{
        &pim_approximation("best"),
        &pim_approximation("paper"),
        &pim_approximation("refined"),
        &fifo_approximation("best"),
        &fifo_approximation("paper"),
        &fifo_approximation("geo-g-1"),
        &fifo_saturation_approximation("best"),
        &fifo_saturation_approximation("paper"),
        &butterfly_approximation(),
        &clos_approximation(),
    };
    for (const calibrated_model& model : unslotted_approximations()) models.push_back(&model);
    for (const calibrated_model& model : pool_approximations()) models.push_back(&model);
    return models;
}
// clang-format on

}  // namespace crosspoint::tb
