#pragma once

#include <chrono>
#include <memory>
#include <string>

namespace spdlog {
class logger;  // NOLINT(readability-identifier-naming)
}

namespace voxpipe::app {

/// Standard error: messages, and on a terminal a progress bar.
///
/// The programs of a pipe share the terminal. Only the one that holds a lock on it draws a bar, and
/// every message first clears the line.
class Console {
 public:
  /// A note is information that is shown by default. A hint is shown only on a terminal.
  enum class Level { kInfo, kNote, kHint, kWarning, kError };

  explicit Console(std::string program);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// Leaves out messages below this level; at kError, the bar too.
  void setLevel(Level level) { level_ = level; }
  bool shows(Level level) const;
  void say(Level level, const std::string& message);

  /// Shows the bar once the work has taken a second. A lower fraction starts a new stage.
  void showProgress(double fraction);
  /// Removes the bar and shows no other.
  void endProgress();

  /// For signal handlers.
  static void eraseBar();

 private:
  using Clock = std::chrono::steady_clock;

  bool holdsTerminal();

  std::string program_;
  Level level_ = Level::kNote;
  bool isTerminal_;
  bool drawsBar_;
  std::shared_ptr<spdlog::logger> logger_;
  int lock_ = -1;
  double fraction_ = 0;
  Clock::time_point stageStart_ = Clock::now();
  Clock::time_point nextDraw_ = stageStart_ + std::chrono::seconds(1);
};

}  // namespace voxpipe::app
