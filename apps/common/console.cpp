#include "common/console.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>

#include <fcntl.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

constexpr std::string_view kClearLine = "\r\033[K";
constexpr int kBarWidth = 30;

std::atomic<bool> isBarShown = false;

/// In one call, so that it cannot be mixed with another program's.
void draw(std::string_view text) {
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, text.data(), text.size());
}

bool isCapableTerminal() {
  const char* kind = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

}  // namespace

Console::Console(std::string program)
    : program_(std::move(program)), isTerminal_(isCapableTerminal()), drawsBar_(isTerminal_) {}

Console::~Console() { endProgress(); }

bool Console::shows(Level level) const {
  return level >= level_ && (level != Level::kHint || ::isatty(STDERR_FILENO) != 0);
}

void Console::say(Level level, const std::string& message) {
  if (!shows(level)) return;
  if (!logger_) {
    logger_ = std::make_shared<spdlog::logger>(program_,
                                               std::make_shared<spdlog::sinks::stderr_sink_mt>());
    logger_->set_pattern(fmt::format("{}%n: %v", isTerminal_ ? kClearLine : ""));
  }
  constexpr std::array kLevelNames{"info", "info", "hint", "warning", "error"};
  const std::string text =
      fmt::format("{}: {}", kLevelNames[static_cast<std::size_t>(level)], printable(message));
  logger_->log(spdlog::level::info, spdlog::string_view_t(text));
}

bool Console::holdsTerminal() {
  // A lock belongs to an open file, and standard error is one that the programs share.
  if (const char* name = lock_ < 0 ? ::ttyname(STDERR_FILENO) : nullptr) {
    lock_ = ::open(name, O_WRONLY | O_NOCTTY | O_CLOEXEC);
  }
  if (lock_ < 0) lock_ = ::open("/dev/tty", O_WRONLY | O_CLOEXEC);
  const pid_t foreground = ::tcgetpgrp(STDERR_FILENO);
  return (foreground <= 0 || foreground == ::getpgrp()) && ::flock(lock_, LOCK_EX | LOCK_NB) == 0;
}

void Console::showProgress(double fraction) {
  if (!drawsBar_ || level_ == Level::kError) return;
  const Clock::time_point now = Clock::now();
  if (fraction < fraction_) stageStart_ = now;
  fraction_ = fraction;
  if (now < nextDraw_) return;
  nextDraw_ = now + std::chrono::milliseconds(100);
  if (!holdsTerminal()) return;

  const double elapsed = std::chrono::duration<double>(now - stageStart_).count();
  const auto left =
      static_cast<int>(std::min(elapsed * (1 - fraction) / std::max(fraction, 1e-3) + 1, 1e6));
  const auto filled = static_cast<std::size_t>(std::clamp(fraction, 0.0, 1.0) * kBarWidth);
  std::string line = fmt::format("{} [{:{}}] {:3.0f}%", program_, std::string(filled, '#'),
                                 kBarWidth, 100 * fraction);
  if (elapsed > 0.2) line += fmt::format("  {}:{:02} left", left / 60, left % 60);
  winsize window{};
  if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), window.ws_col - 1U));
  }
  isBarShown = true;
  // The cursor rests at the start of the line, so other output overwrites the bar.
  draw(fmt::format("\r{}\033[K\r", line));
}

void Console::endProgress() {
  eraseBar();
  drawsBar_ = false;
  if (lock_ >= 0) ::close(lock_);
  lock_ = -1;
}

void Console::eraseBar() {
  if (isBarShown.exchange(false)) draw(kClearLine);
}

}  // namespace voxpipe::app
