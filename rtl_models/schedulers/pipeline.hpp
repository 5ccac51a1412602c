#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

/// Schedulers whose grants come `latency` cycles after the requests that they answer.
namespace crosspoint::rtl {

/// `prompt` followed by `latency` registers. Like pipelined RTL, it will grant a cell again if
/// asked again, so it needs `guard_pipeline` in a fabric.
std::unique_ptr<scheduler> delay_grants(std::unique_ptr<scheduler> prompt, unsigned latency);

/// Where a queue is shared among outputs, only its head is known to be for the one it requests.
enum class queueing { by_output, shared };

/// The requesters' side of a pipelined scheduler. Any request still in the pipeline may yet be
/// granted, so a queue requests only while it has more cells than such requests. No cell is then
/// granted twice, and no grant finds an empty queue. A queue needs `latency` + 1 cells to request
/// in every cycle, and `late` sees only the cells that no request stands for.
std::unique_ptr<scheduler> guard_pipeline(std::unique_ptr<scheduler> late, switch_size size,
                                          unsigned latency, queueing kind);

}  // namespace crosspoint::rtl
