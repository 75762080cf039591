#include "voxpipe/core/context_scope.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {
namespace {

constinit thread_local const Caller* activeCaller = nullptr;

}  // namespace

const Caller& currentCaller() {
  // Never destroyed, since the destructor of a host's static object may call the library.
  static const Caller* const nobody = new Caller();
  return activeCaller != nullptr ? *activeCaller : *nobody;
}

const Context& currentContext() {
  static const Context* const byDefault = new Context();
  const Context* const context = currentCaller().context.get();
  return context != nullptr ? *context : *byDefault;
}

ContextScope::ContextScope(std::shared_ptr<const Context> context)
    : own_(currentCaller()), outer_(activeCaller) {
  if (!own_.context) own_.thread = std::this_thread::get_id();
  if (context->stop.stop_possible() && std::ranges::count(own_.stops, context->stop) == 0) {
    own_.stops.push_back(context->stop);
  }
  own_.context = std::move(context);
  activeCaller = &own_;
}

ContextScope::ContextScope(const Caller& caller) : outer_(std::exchange(activeCaller, &caller)) {}

ContextScope::~ContextScope() { activeCaller = outer_; }

void throwIfCancelled() {
  if (activeCaller == nullptr) return;
  for (const std::stop_token& stop : activeCaller->stops) {
    if (stop.stop_requested()) throw Error(ErrorKind::kCancelled, "the job was cancelled");
  }
}

bool isCancellable() { return activeCaller != nullptr && !activeCaller->stops.empty(); }

}  // namespace voxpipe
