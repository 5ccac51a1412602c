#include <crosspoint/rtl_models/contention.hpp>

#include <numeric>

#include "rtl_models/arbiters/arbiter_banks.hpp"
#include "rtl_models/arbiters/shuffle.hpp"
#include "rtl_models/schedulers/by_output.hpp"
#include "rtl_models/schedulers/iteration_lanes.hpp"

namespace crosspoint::rtl {
namespace {

template <bool Restricted>
class contention final : public scheduler, public reads_by_output {
public:
    explicit contention(const scheduler_parameters& parameters)
        : arbiters_({parameters.size.outputs, 1, parameters.seed, "grant"}),
          order_(parameters.size.outputs),
          order_stream_(parameters.seed, "output-order", 0),
          tuned_(request_matrix(parameters.size).by_output.words_per_row()),
          in_lanes_(!Restricted && fits_lanes(parameters.size.inputs, parameters.size.outputs)) {
        std::iota(order_.begin(), order_.end(), 0);
        reorder();
    }

    void choose(const request_matrix& requests, matching& chosen) const override {
        // An output chooses among its row of requests as an accepter does among its grants.
        if (in_lanes_) {
            return stages_in_lanes<random_arbiters>::accept(arbiters_, 0, false, requests.by_output,
                                                            chosen);
        }
        connection* next = chosen.open(order_.size());
        tuned_([&]<class Tuning>(Tuning) {
            using mask = typename Tuning::mask;
            const bit_matrix& wanted = requests.by_output;
            mask available = mask::first(wanted.columns());
            const auto arbiters = arbiters_.in_iteration(0);
            const auto serve = [&](unsigned output) {
                const mask wanting = Tuning::of_row(wanted.words(), output, available);
                if (!wanting.any()) return;
                const unsigned input = arbiters.choose<Tuning>(output, wanting);
                *next++ = connection(input, output);
                if constexpr (Restricted) available.remove(input);
            };
            if constexpr (Restricted) {
                for (const unsigned output : order_) serve(output);
            } else {
                Tuning::rows_meeting(wanted, mask::first(wanted.rows()), available).for_each(serve);
            }
        });
        chosen.close(next);
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        arbiters_.commit();
        reorder();
    }

    [[nodiscard]] std::unique_ptr<scheduler> clone() const override {
        return std::make_unique<contention>(*this);
    }
    void branch(std::uint64_t salt) override {
        arbiters_.branch(salt);
        order_stream_.branch(salt);
        reorder();
    }

private:
    void reorder() {
        if constexpr (Restricted) shuffle(order_, order_stream_);
    }

    random_arbiters arbiters_;
    std::vector<unsigned> order_;
    traffic::random_stream order_stream_;
    tuner tuned_;
    bool in_lanes_;
};

}  // namespace

std::unique_ptr<scheduler> make_free_contention(const scheduler_parameters& parameters) {
    return std::make_unique<contention<false>>(parameters);
}

std::unique_ptr<scheduler> make_restricted_contention(const scheduler_parameters& parameters) {
    return std::make_unique<contention<true>>(parameters);
}

}  // namespace crosspoint::rtl
