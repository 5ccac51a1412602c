#pragma once

#include <crosspoint/tb/scenario.hpp>

namespace crosspoint::tb {

/// The pool of a `shared` scenario, as `Pool{cells, policy, alpha, queue limit}`. The hardware and
/// the solvers share no type, so each names its own. The buffer must be finite for the solvers'.
template <class Pool>
Pool pool_of(const scenario& subject) {
    using policy = decltype(Pool::policy);
    Pool pool;
    if (subject.has("buffer")) pool.cells = subject.count("buffer");
    if (subject.is("sharing", "dynamic")) pool.policy = policy::dynamic;
    if (subject.is("sharing", "push-out")) pool.policy = policy::push_out;
    if (subject.has("alpha")) pool.alpha = subject.real("alpha");
    if (subject.has("queue-limit")) pool.queue_limit = subject.count("queue-limit");
    return pool;
}

}  // namespace crosspoint::tb
