#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/stages/path_chooser.hpp"
#include "rtl_models/stages/stage_lines.hpp"
#include "rtl_models/stages/topology.hpp"

namespace crosspoint::rtl {

enum class wide_kind { output_queues, random_fifos, round_robin_fifos };

/// The most ports of a FIFO switch in a wide stage.
inline constexpr unsigned widest_fifo_element = 64;

/// Elements of which a whole stage can be one block. It does what their circuits do, cell for cell
/// and several times as fast, but has no modules or signals of theirs to show on SystemC.
struct wide_elements {
    wide_kind kind = wide_kind::output_queues;
    buffer_size buffer{};
    unsigned round_trip = 1;
    std::vector<std::vector<std::uint64_t>> seeds{};  ///< By stage and element.
};

struct staged_parameters {
    topology stages;
    /// The switch at one place. Each should have random streams of its own.
    std::function<circuit(unsigned stage, unsigned element)> element{};
    bool elements_refuse = false;
    path_choice paths = path_choice::random;
    std::uint64_t seed = 1;
    /// Takes the place of `element`.
    std::optional<wide_elements> wide{};
    /// Each stage fills its `stage_log` in this many slots after reset.
    std::uint64_t logged_slots = 0;

    [[nodiscard]] unsigned ports() const {
        return static_cast<unsigned>(stages.front().leads_to.size());
    }
    /// For a stage in which any output will do, which only the first can be.
    [[nodiscard]] std::optional<path_chooser> paths_of(unsigned stage) const;
};

/// The record of each stage as an engine built it, for a look between slots.
using stage_probe = std::vector<const stage_record*>;

/// Stages of any slotted switches. The lines between them take no time, so a cell that waits
/// nowhere crosses all stages in the slot of its arrival.
circuit staged_circuit(const staged_parameters& given, const std::shared_ptr<stage_probe>& probe);

}  // namespace crosspoint::rtl
