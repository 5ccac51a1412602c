#pragma once

/// Ends a call into a design that loops for ever, from outside: a timer on the calling thread's CPU
/// time raises a real-time signal, whose handler leaves the call. It does so only while the
/// design's own code runs, never the C library's, so no lock stays taken and the process goes on.
namespace crosspoint::designs {

/// Marks the shared object that holds this function as code that may be left.
void watch_code_of(const void* function);

/// What `evaluate` returns, or that the design hangs, if one call takes 2 s of CPU time.
const char* watched_call(const char* (*evaluate)(void*), void* instance);

}  // namespace crosspoint::designs
