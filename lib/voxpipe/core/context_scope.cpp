#include "voxpipe/core/context_scope.hpp"

#include <utility>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {
namespace {

constinit thread_local const Caller* activeCaller = nullptr;

/// Null for the default context.
const Context* activeContext() {
  return activeCaller != nullptr ? activeCaller->context.get() : nullptr;
}

}  // namespace

const Caller& currentCaller() {
  // Never destroyed, since the destructor of a host's static object may call the library.
  static const Caller* const nobody = new Caller();
  return activeCaller != nullptr ? *activeCaller : *nobody;
}

const Context& currentContext() {
  static const Context* const byDefault = new Context();
  const Context* const context = activeContext();
  return context != nullptr ? *context : *byDefault;
}

ContextScope::ContextScope(std::shared_ptr<const Context> context)
    : own_{std::move(context),
           activeContext() != nullptr ? activeCaller->thread : std::this_thread::get_id()},
      outer_(std::exchange(activeCaller, &own_)) {}

ContextScope::ContextScope(const Caller& caller) : outer_(std::exchange(activeCaller, &caller)) {}

ContextScope::~ContextScope() { activeCaller = outer_; }

void throwIfCancelled() {
  const Context* const context = activeContext();
  if (context != nullptr && context->stop.stop_requested()) {
    throw Error(ErrorKind::kCancelled, "the job was cancelled");
  }
}

bool isCancellable() {
  const Context* const context = activeContext();
  return context != nullptr && context->stop.stop_possible();
}

}  // namespace voxpipe
