#include "voxpipe/batch/outcome.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::batch {
namespace {

std::string listOf(std::vector<std::string> texts) {
  for (std::string& text : texts) text = jsonString(text);
  return '[' + joined(texts, ", ") + ']';
}

/// An entry on each line, so that a diff shows what changed.
std::string sectionOf(std::string_view name, const std::vector<std::string>& entries) {
  return fmt::format("  \"{}\": [{}{}\n  ]", name, entries.empty() ? "" : "\n    ",
                     joined(entries, ",\n    "));
}

}  // namespace

std::string manifestOf(const Outcome& outcome) {
  std::vector<std::string> baked;
  std::vector<std::string> failed;
  for (const Asset& asset : outcome.plan.assets) {
    if (!asset.error.empty()) {
      failed.push_back(fmt::format(R"({{"source": {}, "error": {}}})", jsonString(asset.source),
                                   jsonString(asset.error)));
      continue;
    }
    const Result& first = asset.records[0]->result;
    baked.push_back(fmt::format(
        R"({{"source": {}, "outputs": {}, "voxels": {}, "digest": {}, "triangles": {}, "bytes": {}, "warnings": {}}})",
        jsonString(asset.source), listOf(asset.outputs()), first.voxels, jsonString(first.digest),
        first.triangles, asset.bytes(), listOf(asset.warnings())));
  }
  std::vector<std::string> skipped;
  skipped.reserve(outcome.plan.skipped.size());
  for (const Skipped& file : outcome.plan.skipped) {
    skipped.push_back(fmt::format(R"({{"source": {}, "reason": {}}})", jsonString(file.source),
                                  jsonString(file.reason)));
  }
  return fmt::format("{{\n{},\n{},\n{}\n}}\n", sectionOf("assets", baked),
                     sectionOf("failures", failed), sectionOf("skipped", skipped));
}

}  // namespace voxpipe::batch
