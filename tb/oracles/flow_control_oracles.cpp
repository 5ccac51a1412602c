#include "tb/oracles/flow_control_oracles.hpp"

#include "tb/scenario/flow_control.hpp"

namespace crosspoint::tb {

void predict_under_flow_control(const scenario& subject, prediction& theory, predictor plain) {
    if (!has_backpressure(subject) && !has_stalls(subject)) plain(subject, theory);
}

}  // namespace crosspoint::tb
