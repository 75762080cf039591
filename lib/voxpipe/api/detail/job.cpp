#include "voxpipe/api/detail/job.hpp"

#include <utility>

#include "voxpipe/core/option_checks.hpp"

namespace voxpipe::api {
namespace {

std::shared_ptr<const Context> checkedCopyOf(const Context& given) {
  requireBetween("--threads", given.threads, 0, INT32_MAX);
  auto context = std::make_shared<Context>(given);
  if (!context->warn) context->warn = ignoreWarning;
  if (!context->note) context->note = ignoreWarning;
  if (!context->progress) context->progress = ignoreProgress;
  return context;
}

class StreamInContext final : public RegionStream {
 public:
  StreamInContext(Stream inner, std::shared_ptr<const Context> context)
      : RegionStream(inner->info()), context_(std::move(context)), inner_(std::move(inner)) {}

  std::optional<PlacedRegion> next() override {
    const ContextScope scope(context_);
    throwIfCancelled();
    return inner_->next();
  }

 private:
  std::shared_ptr<const Context> context_;
  Stream inner_;
};

class WatchedStream final : public RegionStream {
 public:
  WatchedStream(Stream inner, std::function<void(bool)> finish)
      : RegionStream(inner->info()), inner_(std::move(inner)), finish_(std::move(finish)) {}

  std::optional<PlacedRegion> next() override {
    std::optional<PlacedRegion> placed = inner_->next();
    if (placed) isEmpty_ = false;
    if (!placed && finish_) std::exchange(finish_, nullptr)(isEmpty_);
    return placed;
  }

 private:
  Stream inner_;
  std::function<void(bool)> finish_;
  bool isEmpty_ = true;
};

}  // namespace

Job::Job(const Context& context) : context_(checkedCopyOf(context)), scope_(context_) {
  throwIfCancelled();
}

Voxels Job::result(Stream stream, std::string name, std::optional<Box> box) const {
  return {std::make_unique<StreamInContext>(std::move(stream), context_), std::move(name), box};
}

Stream Job::warningIfEmpty(Stream stream, std::string message) const {
  return callingAtEnd(std::move(stream),
                      [warn = context_->warn, text = std::move(message)](bool wasEmpty) {
                        if (wasEmpty) warn(text);
                      });
}

Stream callingAtEnd(Stream stream, std::function<void(bool wasEmpty)> finish) {
  return std::make_unique<WatchedStream>(std::move(stream), std::move(finish));
}

Warn prefixed(std::string prefix, Warn tell) {
  return [start = std::move(prefix), given = std::move(tell)](const std::string& message) {
    given(start + message);
  };
}

}  // namespace voxpipe::api
