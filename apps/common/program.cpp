#include "common/program.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include <unistd.h>

#include "common/process.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/simd.hpp"

namespace voxpipe::app {

using Level = Console::Level;

Program::Program(Command described) : OptionSet(std::move(described)), console_(command().name) {}

void Program::addCommonOptions() {
  if (!command().writesFolder) {
    output_ = &text("-o,--output", "PATH",
                    "Write here, whole or not at all; by default to standard output.", outputPath_);
  }
  option("-j,--threads", "N", "Use N threads; by default one for each core.",
         [this](const std::string& count) {
           threads_ = integerFrom(count, 1, command().writesFolder ? 999999 : 1024);
         });
  option("-q,--quiet", "", "Show errors only.",
         [this](const std::string&) { console_.setLevel(Level::kError); });
  option("-v,--verbose", "", "Say what is being done.",
         [this](const std::string&) { console_.setLevel(Level::kInfo); });
  option("--strict", "", "Treat warnings as errors.",
         [this](const std::string&) { isStrict_ = true; });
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
    if (!parseCommandLine(command(), argc, argv)) return 0;
    setThreadCount(command().writesFolder ? 1 : threads_);
    work();
    console_.endProgress();
    files_.commit();
    if (command().writesFolder) return 0;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    info(fmt::format("done in {:.3f} s, with {} kernels", elapsed.count(), nameOf(simdTarget())));
    return 0;
  } catch (const UsageError& error) {
    return fail(fmt::format("{}; see {} --help", error.what(), command().name), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

void Program::expectOutput(bool isBinary) {
  if (outputPath_ != "-" || ::isatty(STDOUT_FILENO) == 0) return;
  if (isBinary) {
    throw UsageError("binary output does not go to a terminal; give -o PATH, or a pipe");
  }
  console_.endProgress();
}

std::unique_ptr<ByteSource> Program::open(const std::string& path) {
  if (path == "-") {
    if (std::exchange(hasReadStandardInput_, true)) {
      throw UsageError("only one input can be standard input");
    }
    if (::isatty(STDIN_FILENO) != 0) throw UsageError("no input; give a path, or a pipe");
  }
  return ByteSource::open(path);
}

void Program::warn(const std::string& message) {
  // Not an Error, which the code that warns may be catching.
  if (isStrict_) throw std::runtime_error(message + " (a warning, made an error by --strict)");
  console_.say(Level::kWarning, message);
}

Warn Program::warner() {
  return [this](const std::string& message) { warn(message); };
}

Progress Program::progress() {
  return [this](double fraction) { console_.showProgress(fraction); };
}

void requireKind(const std::string& path, FileKind kind) {
  // In the order of FileKind, and then well-known formats that no program writes. Any other ending,
  // such as that of a temporary file, gets the default format.
  constexpr std::array<std::string_view, 7> kExtensions{
      " svt vox gox binvox qb txt npy slices schem litematic vdb ",
      " obj ply stl glb ",
      " png ",
      " txt json ",
      " npy vdb ",
      " obj glb ",
      " 3ds 3mf abc amf blend dae fbx gltf off step stp usd usda usdc usdz wrl x3d"
      " atlas csv kv6 kvx nbt npz nvdb qbt qef schematic vl32 vxl xraw xyz"
      " avif bmp dds exr gif jpeg jpg ktx ktx2 pdf ppm svg tga tif tiff webp gz xz zip zst "};
  constexpr std::array kRemedies{
      "use .svt, .vox, .gox, .binvox, .qb, .txt, .npy, .schem, .litematic or .vdb, or pipe it to "
      "mesh or voxrender",
      "use .obj, .ply, .stl or .glb",
      "use .png",
      "it is text",
      "use .npy or .vdb",
      "use .obj or .glb"};
  const std::string extension = extensionOf(path);
  const auto listsIt = [&](std::string_view list) {
    return list.find(' ' + extension + ' ') != std::string::npos;
  };
  const auto own = static_cast<std::size_t>(kind);
  if (listsIt(kExtensions[own]) || std::ranges::none_of(kExtensions, listsIt)) return;
  throw UsageError(
      fmt::format("this output cannot be written as .{}; {}", extension, kRemedies[own]));
}

std::string nameOfInput(const std::string& path) { return path == "-" ? "standard input" : path; }

}  // namespace voxpipe::app
