#pragma once

#include <crosspoint/tb/scenario.hpp>

#include "tb/prediction.hpp"

namespace crosspoint::tb {

using predictor = void (*)(const scenario&, prediction&);

/// The oracles of an input-queued or output-queued fabric under `flow-control` and `output-ready`.
/// `plain` knows of neither key, and is asked only about scenarios that do without them.
void predict_under_flow_control(const scenario& subject, prediction& theory, predictor plain);

/// Names backpressure as the reason for any oracle of `loss`, which it makes 0.
void explain_no_loss(prediction& theory);

template <predictor Plain>
void under_flow_control(const scenario& subject, prediction& theory) {
    predict_under_flow_control(subject, theory, Plain);
}

}  // namespace crosspoint::tb
