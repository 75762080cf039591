#include "common/program.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include <unistd.h>

#include "common/process.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/simd.hpp"

namespace voxpipe::app {

using Level = Console::Level;

constexpr int kMostThreads = 1024;

Program::Program(Command described) : OptionSet(std::move(described)), console_(command().name) {}

void Program::addCommonOptions() {
  if (!command().writesFolder) {
    output_ = &text("-o,--output", "PATH",
                    "Write here, whole or not at all; by default to standard output.", outputPath_);
  }
  option("-j,--threads", "N", "Use N threads; by default one for each core.",
         [this](const std::string& count) {
           // voxbake takes any number, as make does, and uses as many as it can.
           threads_ = std::min(
               integerFrom(count, 1, command().writesFolder ? 999999 : kMostThreads), kMostThreads);
         });
  option("-q,--quiet", "", "Show errors only.",
         [this](const std::string&) { console_.setLevel(Level::kError); });
  option("-v,--verbose", "", "Say what is being done.",
         [this](const std::string&) { console_.setLevel(Level::kInfo); });
  flag("--strict", "Treat warnings as errors.", isStrict_);
}

void Program::addDepfileOption() {
  text("--depfile", "PATH", "List the files read, as a rule for Make or Ninja.", depfilePath_);
}

int Program::run(int argc, const char* const* argv, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  const auto fail = [&](const std::string& message, int code) {
    console_.endProgress();
    console_.say(Level::kError, message);
    return code;
  };
  try {
    prepareProcess(command().name);
    addCommonOptions();
    if (!parseArguments(argc, argv)) return 0;
    // Workers are forked, so the process that starts them must have no other thread.
    if (command().writesFolder) setThreadCount(1);
    if (!depfilePath_.empty()) requireFor(*find("--depfile"), outputPath_ != "-", "-o");
    work();
    if (!depfilePath_.empty()) {
      api::writeDepfile(outputTo(depfilePath_), outputPath_, dependencies_);
    }
    console_.endProgress();
    files_.commit();
    if (command().writesFolder) return 0;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    info(fmt::format("done in {:.3f} s, with {} kernels", elapsed.count(), nameOf(simdTarget())));
    return 0;
  } catch (const OptionError& error) {
    return fail(fmt::format("{}; see {} --help", error.what(), command().name), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

void Program::print(const std::string& text) {
  console_.endProgress();
  files_.add(outputPath_, text);
}

std::string Program::expectOutput(api::ResultKind kind, const std::string& format) {
  std::string chosen = api::chooseFormat(kind, outputPath_, format);
  const std::string extension = extensionOf(outputPath_);
  if (format.empty() && kind != api::ResultKind::kText && !extension.empty() &&
      extension != chosen) {
    console_.say(Level::kHint,
                 fmt::format("the extension .{} names no format, so this is written as {}",
                             extension, chosen));
  }
  if (outputPath_ != "-" || ::isatty(STDOUT_FILENO) == 0) return chosen;
  if (!fileFormat(chosen).has(FileFormat::kText)) {
    throw OptionError("binary output does not go to a terminal; give -o PATH, or a pipe");
  }
  // A description comes only at the end, so the bar may show until then.
  if (kind != api::ResultKind::kText) console_.endProgress();
  return chosen;
}

api::Input Program::open(const std::string& path) {
  if (path == "-") {
    if (std::exchange(hasReadStandardInput_, true)) {
      throw OptionError("only one input can be standard input");
    }
    if (::isatty(STDIN_FILENO) != 0) throw OptionError("no input; give a path, or a pipe");
  }
  noteDependency(path);
  return path;
}

void Program::warn(const std::string& message) {
  // Not an Error, which the code that warns may be catching.
  if (isStrict_) throw std::runtime_error(message + " (a warning, made an error by --strict)");
  console_.say(Level::kWarning, message);
}

Context Program::context() {
  Context context{.threads = command().writesFolder ? 0 : threads_,
                  .warn = [this](const std::string& message) { warn(message); },
                  .note = [this](const std::string& message) { info(message); },
                  .progress = [this](double fraction) { console_.showProgress(fraction); }};
  if (console_.shows(Level::kHint)) {
    context.hint = [this](const std::string& message) { console_.say(Level::kHint, message); };
  }
  return context;
}

std::string treeInputFormats() { return alternatives(formatNames(FileFormat::kTreeInput)); }

std::string meshInputFormats() { return alternatives(formatTitles(FileFormat::kMeshInput)); }

}  // namespace voxpipe::app
