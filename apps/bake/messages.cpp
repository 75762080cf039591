#include "bake/messages.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

namespace fs = std::filesystem;
using Level = Console::Level;

/// As one word for bash, on one line.
std::string shellWord(std::string_view word) {
  std::string text;
  for (const char c : word) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < ' ' || byte == 0x7f) {
      text += fmt::format("$'\\{:03o}'", byte);
      continue;
    }
    if (byte < 0x80 && std::isalnum(byte) == 0 &&
        std::string_view("/._-,=+:").find(c) == std::string_view::npos) {
      text += '\\';
    }
    text += c;
  }
  return text.empty() ? "''" : text;
}

void sayFew(Program& program, const std::vector<std::string>& notes, std::string_view others) {
  constexpr std::size_t kMost = 20;
  for (std::size_t i = 0; i < notes.size(); ++i) {
    program.say(i < kMost ? Level::kNote : Level::kInfo, notes[i]);
  }
  if (notes.size() > kMost) {
    program.say(Level::kNote, fmt::format("{} {} in all; -v lists them", notes.size(), others));
  }
}

}  // namespace

std::string commandsFor(const std::vector<std::string>& sources, std::span<char* const> arguments) {
  std::string rest;
  for (const std::string_view argument : arguments) {
    if (argument != "--pending") rest += ' ' + shellWord(argument);
  }
  const std::string start = fmt::format("env -C {} {}", shellWord(fs::current_path().native()),
                                        shellWord(fs::read_symlink("/proc/self/exe").native()));
  std::string commands;
  for (const std::string& source : sources) {
    commands += fmt::format("{} --only={}{}\n", start, shellWord(source), rest);
  }
  return commands;
}

void reportOutcome(Program& program, const batch::Outcome& outcome,
                   const std::string& sourceFolder) {
  std::vector<std::string> missed;
  for (const batch::Skipped& file : outcome.plan.skipped) {
    const std::string line = fmt::format("skipped {}: {}", file.source, file.reason);
    if (file.isMissed) {
      missed.push_back(line);
    } else {
      program.info(line);
    }
  }
  sayFew(program, missed, "model files were skipped");
  sayFew(program, outcome.troubles, "such notes");
  for (const std::string& path : outcome.pruned) program.info("pruned " + path);

  const std::vector<batch::Asset>& assets = outcome.plan.assets;
  for (const batch::Asset& asset : assets) {
    if (!asset.error.empty()) continue;
    for (const std::string& warning : asset.warnings()) program.say(Level::kWarning, warning);
  }
  int failures = 0;
  for (const batch::Asset& asset : assets) {
    if (!asset.error.empty()) {
      program.say(Level::kError, "failed: " + batch::about(asset.source, asset.error));
    }
    failures += asset.error.empty() ? 0 : 1;
  }
  for (const std::string& folder : outcome.unlisted) {
    program.say(Level::kError, "cannot list " + folder);
  }
  if (failures > 0) throw Error(fmt::format("{} of {} assets failed", failures, assets.size()));
  if (!outcome.unlisted.empty()) throw Error("some folders could not be listed");
  if (!assets.empty()) return;
  program.warn(fmt::format("{}: nothing was baked: it has no meshes or voxel files ({}){}",
                           sourceFolder, joined(batch::sourceExtensions(), ", "),
                           outcome.plan.skipped.empty() ? "" : " but those that were skipped"));
}

}  // namespace voxpipe::app
