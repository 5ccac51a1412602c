#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "rtl_models/circuit/erased.hpp"
#include "rtl_models/stages/parked_headers.hpp"
#include "rtl_models/stages/path_chooser.hpp"
#include "rtl_models/stages/stage_lines.hpp"
#include "rtl_models/stages/topology.hpp"

namespace crosspoint::rtl {

/// What surrounds the elements of one stage. An element sees only its own ports, and cells that are
/// stamped with the slot in which they reached it. The cells' own headers wait here.
///
/// A cell that an element refuses stays on its line, which takes no other until it is free again.
/// The lines of the first stage are the fabric's inputs, so there it is the fabric that refuses.
///
/// A slot: `show_room` for the stage before; `feed` or `feed_from_inputs`; the elements; `gather`.
class stage_wiring {
public:
    /// `paths` is for a stage in which any output will do.
    stage_wiring(stage_layout layout, std::optional<path_chooser> paths,
                 const std::vector<std::uint16_t>& previous_leads_to, unsigned previous_width,
                 std::uint64_t logged_slots);

    /// Stalls the outputs of the previous stage's elements whose lines are taken.
    void show_room(bundle<readiness> previous) const;

    void feed(const line_list& cells, bundle<cell_list> offers);
    void feed_from_inputs(const cell_list& cells, bundle<cell_list> offers);

    /// `onward` has the lines that the cells lead to.
    void gather(bundle<const cell_list> refused, bundle<const cell_list> departures,
                bundle<const cell_list> drops, cell_list& refused_at_inputs, line_list& onward,
                cell_list& lost);

    [[nodiscard]] const stage_record& record() const { return record_; }
    /// With what the elements hold, it adds up to the cells of this stage under their own headers.
    [[nodiscard]] inventory held() const;
    void branch(std::uint64_t salt) {
        if (paths_) paths_->branch(salt);
    }

private:
    struct place {
        std::uint16_t element = 0;
        std::uint16_t port = 0;
    };

    [[nodiscard]] unsigned output_for(cell header) const;
    void offer_on(cell_on_line offered, bundle<cell_list> offers);
    cell own_header(unsigned first_line, cell local);
    void log(bundle<const cell_list> refused, bundle<const cell_list> departures,
             bundle<const cell_list> drops);

    stage_layout layout_;
    std::optional<path_chooser> paths_;
    std::uint64_t logged_slots_;
    std::vector<place> place_of_line_;
    std::vector<place> sender_of_line_;  // In the stage before; empty for the first.

    line_list offered_;
    line_list blocked_;
    std::vector<std::uint8_t> was_refused_;  // By line; all 0 between slots.
    parked_headers parked_;
    std::uint64_t time_upstream_ =
        0;  // Of the parked cells: their stamps less their arrival slots.
    stage_record record_;
};

}  // namespace crosspoint::rtl
