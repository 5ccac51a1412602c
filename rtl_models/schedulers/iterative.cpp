#include <crosspoint/rtl_models/iterative.hpp>

#include "rtl_models/schedulers/by_output.hpp"
#include "rtl_models/schedulers/iteration.hpp"
#include "rtl_models/schedulers/iteration_lanes.hpp"
#include "rtl_models/schedulers/listed_rounds.hpp"

namespace crosspoint::rtl {
namespace {

struct reads_by_input {};

template <class Arbiters, side Granting>
class iterative final
    : public scheduler,
      public std::conditional_t<Granting == side::outputs, reads_by_output, reads_by_input> {
public:
    explicit iterative(const iteration_layout& layout)
        : layout_(layout),
          iterations_(layout.iterations()),
          granters_(layout.grant_bank()),
          accepters_(layout.accept_bank()),
          grants_(layout.accepters(), layout.granters()),
          tuned_(grants_.words_per_row()) {}

    void choose(const request_matrix& requests, matching& chosen) const override {
        if (in_lanes_) {
            return stages_in_lanes<Arbiters>::match(granters_, accepters_, iterations_,
                                                    Granting == side::outputs,
                                                    layout_.by_granter(requests), chosen);
        }
        connection* const first = chosen.open(grants_.rows());
        tuned_([&]<class Tuning>(Tuning) {
            const bit_matrix& rows = layout_.by_granter(requests);
            if constexpr (Arbiters::has_priority && Tuning::words > 1) {
                chosen.close(lists_.match<Tuning>(granters_.in_iteration(0),
                                                  accepters_.in_iteration(0), iterations_, rows,
                                                  first, connect));
            } else {
                chosen.close(match<Tuning>(rows, first));
            }
        });
    }

    void commit(const request_matrix& /*requests*/, const matching& chosen) override {
        for_each_favoured<Arbiters>(chosen, [&](connection made) {
            favour(granters_, Granting, made);
            favour(accepters_, opposite(Granting), made);
        });
        granters_.commit();
        accepters_.commit();
    }

    [[nodiscard]] std::unique_ptr<scheduler> clone() const override {
        return std::make_unique<iterative>(*this);
    }
    void branch(std::uint64_t salt) override {
        granters_.branch(salt);
        accepters_.branch(salt);
    }

private:
    static constexpr auto connect = [](unsigned granter, unsigned accepter, unsigned iteration) {
        return Granting == side::outputs ? connection(accepter, granter, iteration)
                                         : connection(granter, accepter, iteration);
    };

    template <class Tuning>
    connection* match(const bit_matrix& requests, connection* next) const {
        using mask = typename Tuning::mask;
        std::uint64_t* const grants = grants_.words();
        mask granters = mask::first(requests.rows());
        mask unmatched = mask::first(requests.columns());
        for (unsigned iteration = 0; iteration < iterations_; ++iteration) {
            granters = Tuning::rows_meeting(requests, granters, unmatched);
            if (!granters.any()) break;
            const mask granted = grant<Tuning>(granters_.in_iteration(iteration), requests.words(),
                                               granters, unmatched, grants);
            accept<Tuning>(accepters_.in_iteration(iteration), grants, granted,
                           [&](unsigned granter, unsigned accepter) {
                               *next++ = connect(granter, accepter, iteration);
                               granters.remove(granter);
                               mask{}.to_row(grants, accepter);
                           });
            unmatched.remove(granted);
        }
        return next;
    }

    iteration_layout layout_;
    unsigned iterations_;
    Arbiters granters_;
    Arbiters accepters_;
    mutable bit_matrix grants_;  // Wires, not state: all zero between calls.
    mutable listed_rounds lists_;
    tuner tuned_;
    bool in_lanes_ = fits_lanes(layout_.granters(), layout_.accepters());
};

template <class Arbiters>
std::unique_ptr<scheduler> make_iterative(const iteration_layout& layout) {
    if (layout.outputs_grant()) return std::make_unique<iterative<Arbiters, side::outputs>>(layout);
    return std::make_unique<iterative<Arbiters, side::inputs>>(layout);
}

}  // namespace

std::unique_ptr<scheduler> make_scheduler(const iterative_design& design,
                                          const scheduler_parameters& parameters) {
    const iteration_layout layout(design, parameters);
    return design.arbiters == arbiter_kind::random ? make_iterative<random_arbiters>(layout)
                                                   : make_iterative<round_robin_arbiters>(layout);
}

}  // namespace crosspoint::rtl
