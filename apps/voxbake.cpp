#include <algorithm>

#include "common/recipe_book.hpp"
#include "voxpipe/batch/baker.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/platform/machine.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

namespace fs = std::filesystem;
using Level = Console::Level;

constexpr int kMostWorkers = 1024;

void addRunOptions(Program& program, batch::Settings& settings, std::string& cache) {
  program.option(
      "--prefer", "FORMATS",
      "Of files that differ only in their extension, bake the first in this list, such as glb,obj.",
      [&](const std::string& text) {
        settings.preferred = choicesFrom(text, batch::sourceExtensions());
      });
  program.text("--cache", "DIR",
               "Take results from this store, and add new ones; any number of runs may share it.",
               cache);
  program.option("--cache-size", "SIZE",
                 "Then remove the least recently used until it holds at most SIZE, such as 2G.",
                 [&](const std::string& text) { settings.cacheBytes = sizeFrom(text); });
  program.option("--timeout", "SECONDS", "Fail an asset that takes longer.",
                 [&](const std::string& text) { settings.limits.seconds = positiveFrom(text); });
  program.option(
      "--max-memory", "SIZE",
      "For all workers together; by default nine tenths of the machine's or container's.",
      [&](const std::string& text) { settings.limits.bytes = sizeFrom(text); });
  program.option("--report", "", "Also write OUT_DIR/index.html, with a picture of each asset.",
                 [&](const std::string&) { settings.reports = true; });
  program.option("--prune", "", "Remove the outputs of sources that are gone.",
                 [&](const std::string&) { settings.prunes = true; });
}

void setFolders(const std::string& source, const std::string& out, batch::Settings& settings) {
  std::error_code error;
  if (!fs::is_directory(source, error)) throw Error(source + ": not a folder");
  settings.sourceFolder = fs::canonical(source) / "";
  settings.outFolder = fs::weakly_canonical(fs::absolute(out)) / "";
  if (settings.sourceFolder.starts_with(settings.outFolder)) {
    throw UsageError("OUT_DIR must not be SOURCE_DIR or hold it");
  }
  fs::create_directories(settings.outFolder, error);
  if (error) throw Error(fmt::format("{}: cannot make the folder: {}", out, error.message()));
}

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

/// This command line for each source, in a form that runs from any folder.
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

void sayFew(Program& program, const std::vector<std::string>& notes, std::string_view others) {
  constexpr std::size_t kMost = 20;
  for (std::size_t i = 0; i < notes.size(); ++i) {
    program.say(i < kMost ? Level::kNote : Level::kInfo, notes[i]);
  }
  if (notes.size() > kMost) {
    program.say(Level::kNote, fmt::format("{} {} in all; -v lists them", notes.size(), others));
  }
}

/// Throws Error if anything failed.
void conclude(Program& program, const batch::Outcome& outcome, const std::string& sourceFolder) {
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

}  // namespace

int main(int argc, char** argv) {
  Program program({
      .name = "voxbake",
      .summary = "bake a folder of models, doing only what is out of date",
      .description = "Each mesh or voxel file becomes a file of the same place and name in "
                     "OUT_DIR, and OUT_DIR/manifest.json lists them. "
                     "It takes the options of voxelize, lod and mesh that shape a result. A bad "
                     "asset does not stop the "
                     "rest, but gives exit code 1.",
      .examples = {"voxbake . baked -s 0.05 --lods 2",
                   "voxbake . editable -r 64 --to vox --cache .cache --report"},
      .writesFolder = true,
  });
  batch::Settings settings;
  std::string source;
  std::string out;
  std::string config;
  std::string cache;
  std::string only;
  program.text("SOURCE_DIR", "DIR", "The models, in any folders below it.", source).isRequired =
      true;
  program.text("OUT_DIR", "DIR", "Where the outputs go; it is made if need be.", out).isRequired =
      true;
  const RecipeFlags flags(program);
  program.text("--config", "FILE",
               "Take options from this TOML file, for all sources or by pattern.", config);
  settings.limits.bytes = platform::usableMemory() / 10 * 9;
  addRunOptions(program, settings, cache);
  const Option& pending = program.flag(
      "--pending", "Bake nothing; print a command for each asset that is out of date.");
  program.text("--only", "SOURCE",
               "Bake just this source, as those commands do; the next full run lists it.", only);

  return program.run(argc, argv, [&] {
    requireFor(*program.find("--cache-size"), !cache.empty(), "--cache");
    requireAtMostOne({&pending, program.find("--only")});
    if (!only.empty() && !batch::staysBelow(only)) {
      throw UsageError("--only takes a path from SOURCE_DIR");
    }
    RecipeBook recipes(program, flags, config);
    setFolders(source, out, settings);
    if (!cache.empty()) settings.cache = fs::absolute(cache);
    settings.recipesFor = [&](const std::string& path) { return recipes.recipesFor(path); };
    settings.assetRoot = recipes.assetRoot();
    settings.isStrict = program.isStrict();
    settings.limits.threads =
        program.threads() > 0 ? std::min(program.threads(), kMostWorkers) : platform::usableCores();
    settings.tell = [&](const std::string& message) { program.info(message); };
    settings.progress = program.progress();

    if (!only.empty()) {
      const std::string error =
          batch::Baker::bakeAlone(settings, fs::path(only).lexically_normal());
      if (!error.empty()) throw Error("failed: " + batch::about(only, error));
      return;
    }
    batch::Baker baker(settings);
    if (pending.isGiven) {
      return program.files().add("-", commandsFor(baker.pending(), {argv + 1, argv + argc}));
    }
    for (const std::string& rule : recipes.unusedRules()) {
      program.warn(rule + ": no model file matches");
    }
    const batch::Outcome& outcome = baker.run();
    program.endProgress();
    conclude(program, outcome, source);
  });
}
