#include "rtl_models/schedulers/iteration_lanes.hpp"

#include <cstddef>
#include <stdexcept>

#include "rtl_models/arbiters/arbiter_lanes.hpp"

namespace crosspoint::rtl {
namespace lanes {
namespace {

#if defined(__x86_64__)
// Collects connections in the order of their iterations, and within one of their accepters.
template <class Bytes>
class match_list {
public:
    [[CROSSPOINT_LANES]] void add(unsigned iteration, const choices<Bytes>& accepts) {
        const std::uint64_t accepted = nonzero(accepts.made);
        const std::uint64_t unfilled = ~std::uint64_t{0} << size_;
        const auto ports = resized<__m512i>(constant<bytes<64>, itself>());
        partners_ = accepts.made != 0 ? accepts.winners : partners_;
        accepters_ = _mm512_mask_expand_epi8(accepters_, unfilled,
                                             _mm512_maskz_compress_epi8(accepted, ports));
        iterations_ = _mm512_mask_set1_epi8(iterations_, unfilled, static_cast<char>(iteration));
        size_ += std::popcount(accepted);
    }

    [[CROSSPOINT_LANES]] void append_to(matching& chosen, bool outputs_grant) const {
        const __m512i granters = _mm512_permutexvar_epi8(accepters_, resized<__m512i>(partners_));
        const __m512i inputs = outputs_grant ? accepters_ : granters;
        const __m512i outputs = outputs_grant ? granters : accepters_;
        connection* const place = chosen.open(sizeof(Bytes));
        for (unsigned first = 0; first < sizeof(Bytes); first += 8) {
            __m512i eight = with_field(__m512i{}, offsetof(connection, input), inputs, first);
            eight = with_field(eight, offsetof(connection, output), outputs, first);
            eight = with_field(eight, offsetof(connection, iteration), iterations_, first);
            _mm512_storeu_si512(place + first, eight);
        }
        chosen.close(place + size_);
    }

private:
    __m512i accepters_{};
    __m512i iterations_{};
    Bytes partners_{};  // By accepter.
    unsigned size_ = 0;
};

template <unsigned Ports, class Arbiters>
struct stages {
    using lanes = bytes<Ports>;

    [[CROSSPOINT_LANES, gnu::flatten]] static void grant(const Arbiters& granters,
                                                         unsigned iteration, const bit_matrix& rows,
                                                         bit_matrix& grants) {
        const choices<lanes> chosen =
            bank<Arbiters, lanes>(granters, rows.rows()).choose(iteration, from_rows<lanes>(rows));
        to_rows(crossed(chosen.winners, chosen.made != 0 ? ~lanes{} : lanes{}), grants);
    }

    [[CROSSPOINT_LANES, gnu::flatten]] static void accept(const Arbiters& accepters,
                                                          unsigned iteration, bool outputs_grant,
                                                          const bit_matrix& rows,
                                                          matching& matched) {
        match_list<lanes> made;
        made.add(iteration, bank<Arbiters, lanes>(accepters, rows.rows())
                                .choose(iteration, from_rows<lanes>(rows)));
        made.append_to(matched, outputs_grant);
    }

    // Matched granters go on choosing, and are only masked afterwards. An iteration's grants then
    // need not wait for the accepts of the one before.
    [[CROSSPOINT_LANES, gnu::flatten]] static void match(const Arbiters& granting,
                                                         const Arbiters& accepting,
                                                         unsigned iterations, bool outputs_grant,
                                                         const bit_matrix& rows, matching& chosen) {
        const bank<Arbiters, lanes> granters(granting, rows.rows());
        const bank<Arbiters, lanes> accepters(accepting, rows.columns());
        requests<lanes> wanted = from_rows<lanes>(rows);
        lanes active = ~lanes{};  // Granters that are unmatched, and still wanted.
        match_list<lanes> made;
        for (unsigned iteration = 0; iteration < iterations; ++iteration) {
            active = any(wanted) != 0 ? active : lanes{};
            if (nonzero(active) == 0) break;
            const choices<lanes> grants = granters.choose(iteration, wanted);
            const choices<lanes> accepts =
                accepters.choose(iteration, crossed(grants.winners, active));
            wanted = only_from(wanted, ~nonzero(accepts.made));
            active = look_up(accepts.winners, grants.winners) != constant<lanes, itself>()
                         ? active
                         : lanes{};
            made.add(iteration, accepts);
        }
        made.append_to(chosen, outputs_grant);
    }
};

// Calls `work` with the narrowest stages that have a lane for each row and column.
template <class Arbiters, class Work>
void with_stages(const bit_matrix& matrix, const Work& work) {
    const unsigned longer = std::max(matrix.rows(), matrix.columns());
    if (longer <= 16) return work(stages<16, Arbiters>{});
    if (longer <= 32) return work(stages<32, Arbiters>{});
    return work(stages<64, Arbiters>{});
}
#else
template <class Arbiters, class Work>
void with_stages(const bit_matrix& /*matrix*/, const Work& /*work*/) {
    throw std::logic_error("this processor has no lanes");
}
#endif

}  // namespace
}  // namespace lanes

bool fits_lanes(unsigned granters, unsigned accepters) {
    const unsigned longer = std::max(granters, accepters);
    // A few arbiters are quicker one by one.
    return longer > 6 && longer <= 64 && support::use_lanes();
}

template <class Arbiters>
void stages_in_lanes<Arbiters>::grant(const Arbiters& granters, unsigned iteration,
                                      const bit_matrix& requests, bit_matrix& grants) {
    lanes::with_stages<Arbiters>(
        requests, [&](auto stages) { stages.grant(granters, iteration, requests, grants); });
}

template <class Arbiters>
void stages_in_lanes<Arbiters>::accept(const Arbiters& accepters, unsigned iteration,
                                       bool outputs_grant, const bit_matrix& grants,
                                       matching& matched) {
    lanes::with_stages<Arbiters>(grants, [&](auto stages) {
        stages.accept(accepters, iteration, outputs_grant, grants, matched);
    });
}

template <class Arbiters>
void stages_in_lanes<Arbiters>::match(const Arbiters& granters, const Arbiters& accepters,
                                      unsigned iterations, bool outputs_grant,
                                      const bit_matrix& requests, matching& chosen) {
    lanes::with_stages<Arbiters>(requests, [&](auto stages) {
        stages.match(granters, accepters, iterations, outputs_grant, requests, chosen);
    });
}

template struct stages_in_lanes<random_arbiters>;
template struct stages_in_lanes<round_robin_arbiters>;

}  // namespace crosspoint::rtl
