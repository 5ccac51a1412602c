#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "rtl_models/links/cell_table.hpp"
#include "rtl_models/pins/recipe_terms.hpp"
#include "rtl_models/pins/resequencer.hpp"

namespace crosspoint::rtl {

/// Any slotted switch, made to carry users' beats: what the pins and the sockets have in common.
/// A *lane* is a port and a class, numbered port × classes + class. An input lane holds one beat
/// until the switch takes it. An output lane has a list of beats, in order within each flow.
///
/// A slot: `put` beats, `stall` the sinks that have no room, `run_slot`, and take from `arrived`.
class payload_switch {
public:
    /// `instance` names it in errors, and sets its random streams apart from another's.
    payload_switch(const switch_recipe& recipe, std::string instance, bool whole_packets);

    /// Back to the state that it was built in. What it held is forgotten.
    void reset();

    [[nodiscard]] bool has_room(unsigned lane) const { return inputs_[lane].outputs.empty(); }
    /// Throws std::invalid_argument for an output that does not exist or is named twice, and for
    /// several unless the switch multicasts. With no outputs the beat is lost.
    void put(unsigned lane, beat sent, std::vector<unsigned> outputs);
    /// For the coming slot only.
    void stall(unsigned lane) { ready_.stall(lane / terms_->classes, lane % terms_->classes); }

    void run_slot();

    [[nodiscard]] std::deque<beat>& arrived(unsigned lane) { return outputs_[lane]; }
    /// Grows until its reader clears it.
    [[nodiscard]] std::vector<beat>& lost() { return lost_; }

private:
    struct input_lane {
        beat held;
        std::vector<unsigned> outputs;  // Those whose copies the switch has still to take.
    };

    void gather_offers();
    void book(cell entered);
    void settle(cell left, bool was_dropped);
    [[nodiscard]] unsigned input_lane_of(cell header) const;
    [[nodiscard]] static std::uint32_t flow_of(unsigned lane, unsigned output) {
        return lane * traffic::max_ports + output;
    }

    std::shared_ptr<const switch_recipe::terms> terms_;
    std::string instance_;
    bool whole_packets_;

    std::unique_ptr<slotted_fabric> fabric_;
    std::uint64_t slot_ = 0;
    std::vector<input_lane> inputs_;
    std::vector<std::deque<beat>> outputs_;
    std::unordered_map<std::uint32_t, resequencer> flows_;  // Only those that are not idle.
    cell_table<std::uint64_t> numbers_;                     // Of each cell's beat in its flow.
    std::vector<beat> lost_;
    readiness ready_;
    cell_list offers_;
};

}  // namespace crosspoint::rtl
