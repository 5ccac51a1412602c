#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/classes/class_service.hpp"
#include "rtl_models/pools/pool_store.hpp"
#include "rtl_models/pools/pool_terms.hpp"

namespace crosspoint::rtl {

struct shared_pool_parameters {
    switch_size size;
    pool_terms pool{};
    class_terms classes{};
    bool stores_once = false;  ///< The copies of a multicast cell take one place between them.
    bool refuses = false;      ///< A cell that finds no room, or else it drops it.
    std::uint64_t seed = 1;
};

/// A queue for each output and class, all in one pool.
///
/// Timing:   each output chooses among the ready classes that have a cell, waiting or arriving, and
///           the place of a waiting one is free at once. The arrivals then come in random order.
///           The first for a chosen queue that is empty leaves in this slot, and needs no place.
/// Refusing: of an input's offers, only the most urgent that has room as the slot starts is tried.
/// Promises: no ready output idles while it has a cell. With no limit on the pool, one class gives
///           the same departures and drops as `output_groups` with the same seed.
class shared_pool {
public:
    explicit shared_pool(const shared_pool_parameters& given);

    void admit(const cell_list& offers, const readiness& ready, cell_list& refused,
               cell_list& drops);
    void read(cell_list& sent) const;
    void release(cell_list& sent);

    [[nodiscard]] inventory held() const { return store_.held(); }
    [[nodiscard]] buffer_bank bank() const;
    void levels(const level_visitor& visit) const;
    void branch(std::uint64_t salt);

private:
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    [[nodiscard]] std::uint32_t queue_of(cell header) const {
        return classes_ == 1 ? header.output()
                             : header.output() * classes_ + traffic::class_of(header);
    }
    [[nodiscard]] bool has_room(std::uint32_t queue, std::int64_t free) const {
        return waiting_[queue] < limit_ && waiting_[queue] < factor_ * static_cast<double>(free);
    }
    [[nodiscard]] bool may_push_out(std::uint32_t queue) const {
        return terms_.policy == sharing::push_out && waiting_[queue] < limit_;
    }
    [[nodiscard]] unsigned stored_classes(unsigned output, const readiness& ready) const;

    const cell_list& try_one_from_each_input(const cell_list& offers, const readiness& ready,
                                             cell_list& refused);
    void choose_queues(const cell_list& arrivals, const readiness& ready);
    void admit_cells(const cell_list& arrivals, cell_list& turned_away);
    void admit_copies(const cell_list& arrivals, cell_list& turned_away);
    void admit_copies_of_one(std::span<const cell> copies, cell_list& turned_away);
    std::uint32_t new_place();
    void leave_place(std::uint32_t entry);
    void push_out(cell_list& drops);

    pool_terms terms_;
    unsigned classes_;
    bool stores_once_;
    bool refuses_;
    std::int64_t limit_;
    double factor_;  // Alpha, or so large that any free cell is room.
    std::int64_t free_;

    pool_store store_;
    class_service service_;
    // Cells that will still be there when the slot ends; -1 in a chosen queue that is empty.
    std::vector<std::int32_t> waiting_;
    std::vector<std::uint32_t> chosen_;  // A queue for each output that may send.

    // With `stores_once`: the place of each entry, and how many copies wait in each place.
    std::vector<std::uint32_t> place_of_;
    std::vector<std::uint32_t> copies_in_;
    std::vector<std::uint32_t> spare_places_;

    traffic::random_stream order_stream_;
    traffic::random_stream tie_stream_;
    cell_list tried_;
    cell_list turns_;
    std::vector<std::uint32_t> firsts_;
    std::vector<unsigned> arriving_classes_;
};

/// Every arrival reaches the pool at once. Throws std::invalid_argument for a size out of range,
/// and for a pool that both refuses and pushes out.
circuit shared_pool_circuit(const shared_pool_parameters& given);

}  // namespace crosspoint::rtl
