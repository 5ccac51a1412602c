#include "check/report/retrace.hpp"

namespace crosspoint::check {

table_rows retrace(const counterexample& example, const contract& terms, device& design,
                   std::ostream& waveform) {
    design.record(&waveform);
    bench judge{terms, design, {}};
    judge.power_up();
    table_rows rows{{"steps", "requesters"}};
    for (const stretch& each : example.stimulus) {
        for (std::uint64_t i = 0; i < each.steps && judge.steps() < example.what.steps; ++i) {
            judge.apply(each.what);
        }
        if (rows.size() < 9)
            rows.push_back({std::to_string(each.steps), labels_of(each.what.wanted, terms)});
    }
    design.record(nullptr);
    return rows;
}

}  // namespace crosspoint::check
