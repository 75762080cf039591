#include "bake/messages.hpp"
#include "bake/recipe_book.hpp"
#include "voxpipe/batch/baker.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

namespace fs = std::filesystem;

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
  program.flag("--report", "Also write OUT_DIR/index.html, with a picture of each asset.",
               settings.reports);
  program.flag("--prune", "Remove the outputs of sources that are gone.", settings.prunes);
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      .name = "voxbake",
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
  settings.limits = batch::PoolLimits::ofMachine();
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
  addRunOptions(program, settings, cache);
  const Option& pending = program.flag(
      "--pending", "Bake nothing; print a command for each asset that is out of date.");
  program.text("--only", "SOURCE",
               "Bake just this source, as those commands do; the next full run lists it.", only);

  return program.run(argc, argv, [&] {
    requireFor(*program.find("--cache-size"), !cache.empty(), "--cache");
    requireAtMostOne({&pending, program.find("--only")});
    if (!only.empty() && !batch::staysBelow(only)) {
      throw OptionError("--only takes a path from SOURCE_DIR");
    }
    RecipeBook recipes(program, flags, config);
    settings.setFolders(source, out);
    if (!cache.empty()) settings.cache = fs::absolute(cache);
    settings.recipesFor = [&](const std::string& path) { return recipes.recipesFor(path); };
    settings.assetRoot = recipes.assetRoot();
    settings.isStrict = program.isStrict();
    if (program.threads() > 0) settings.limits.threads = program.threads();
    settings.tell = [&](const std::string& message) { program.info(message); };
    settings.progress = program.context().progress;

    if (!only.empty()) {
      const std::string error =
          batch::Baker::bakeAlone(settings, fs::path(only).lexically_normal());
      if (!error.empty()) throw Error("failed: " + batch::about(only, error));
      return;
    }
    batch::Baker baker(settings);
    if (pending.isGiven) {
      return program.print(commandsFor(baker.pending(), {argv + 1, argv + argc}));
    }
    for (const std::string& rule : recipes.unusedRules()) {
      program.warn(rule + ": no model file matches");
    }
    const batch::Outcome& outcome = baker.run();
    program.endProgress();
    reportOutcome(program, outcome, source);
  });
}
