#include "check/likeness/excerpt.hpp"

#include <algorithm>
#include <array>

#include "designs/devices/vcd.hpp"
#include "rtl_models/bits/rows.hpp"
#include "rtl_models/schedulers/wrapper.hpp"

namespace crosspoint::check {
namespace {

constexpr std::size_t most_cycles = 1000;
constexpr std::size_t most_bits = most_cycles * 128 * 128;

class recorder final : public rtl::scheduler_wrapper<recorder> {
public:
    recorder(std::unique_ptr<rtl::scheduler> watched, excerpt& into)
        : scheduler_wrapper(std::move(watched)), into_(into) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        inner().choose(requests, chosen);
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& chosen) override {
        inner().commit(requests, chosen);
        const std::size_t outputs = requests.by_input.columns();
        const std::size_t bits = requests.by_input.rows() * outputs;
        if (into_.size() == most_cycles || into_.size() * bits >= most_bits) return;
        exchange seen{requester_set(bits), requester_set(bits)};
        rtl::for_each_request(requests, [&](unsigned /*input*/, unsigned /*output*/, unsigned bit) {
            seen.request.set(bit);
        });
        for (const rtl::connection made : chosen)
            seen.grant.set(made.input * outputs + made.output);
        into_.push_back(std::move(seen));
    }

private:
    excerpt& into_;
};

}  // namespace

std::unique_ptr<rtl::scheduler> record_excerpt(std::unique_ptr<rtl::scheduler> watched,
                                               excerpt& into) {
    return std::make_unique<recorder>(std::move(watched), into);
}

void write_excerpts(std::ostream& out, const excerpt& design, const excerpt& reference) {
    const std::size_t width = design.at(0).request.size();
    designs::vcd_writer vcd{out,
                            "behaves_like",
                            {{"clock", 1},
                             {"request", width},
                             {"grant", width},
                             {"reference_request", width},
                             {"reference_grant", width}}};
    std::array<std::string, 5> values;
    for (std::size_t cycle = 0; cycle < std::min(design.size(), reference.size()); ++cycle) {
        boost::to_string(design[cycle].request, values[1]);
        boost::to_string(design[cycle].grant, values[2]);
        boost::to_string(reference[cycle].request, values[3]);
        boost::to_string(reference[cycle].grant, values[4]);
        for (const char level : {'0', '1'}) {
            values[0].assign(1, level);
            vcd.sample(static_cast<std::int64_t>(cycle), values);
        }
    }
}

}  // namespace crosspoint::check
