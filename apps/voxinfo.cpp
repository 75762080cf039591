#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/octree.hpp"
#include "voxpipe/tree/summary.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

/// The same facts as JSON or as lines of text.
class Report {
 public:
  explicit Report(bool isJson) : isJson_(isJson) {}

  void add(std::string_view key, const std::string& value) {
    lines_.push_back(isJson_ ? fmt::format("  \"{}\": {}", key, value)
                             : fmt::format("{:14} {}", key, value));
  }

  std::string list(const std::vector<std::string>& items) const {
    return isJson_ ? "[" + joined(items, ", ") + "]" : items.empty() ? none() : joined(items, ",");
  }
  std::string name(std::string_view text) const {
    return isJson_ ? jsonString(text) : printable(text);
  }
  std::string none() const { return isJson_ ? "null" : "none"; }

  template <class Triple>
  std::string triple(const Triple& v) const {
    return list({fmt::format("{}", v.x), fmt::format("{}", v.y), fmt::format("{}", v.z)});
  }

  void addMaterials(const TreeInfo& info, const Summary& summary) {
    std::vector<std::string> members;
    for (std::size_t i = 0; i < info.materials.size(); ++i) {
      const std::uint64_t voxels = summary.materialVoxels[i];
      if (i == 0 && voxels == 0) continue;
      members.push_back(
          fmt::format("{}: {}", name(i == 0 && !isJson_ ? "(none)" : info.materials[i]), voxels));
      if (!isJson_) add("material", members.back());
    }
    if (isJson_) add("materials", "{" + joined(members, ", ") + "}");
  }

  void addProperties(const TreeInfo& info) {
    std::vector<std::string> members;
    for (std::size_t i = 0; i < info.details.size(); ++i) {
      if (info.details[i].properties == MaterialProperties{}) continue;
      const auto& [opacity, emission, metal, roughness] = info.details[i].properties;
      members.push_back(fmt::format(
          fmt::runtime(
              isJson_ ? R"({}: {{"opacity": {}, "emission": {}, "metal": {}, "roughness": {}}})"
                      : "{}: opacity {}, emission {}, metal {}, roughness {}"),
          name(info.materials[i]), opacity,
          triple(glm::vec3(emission[0], emission[1], emission[2])), metal, roughness));
      if (!isJson_) add("properties", members.back());
    }
    if (isJson_ && !members.empty()) add("properties", "{" + joined(members, ", ") + "}");
  }

  std::string text() const {
    return isJson_ ? "{\n" + joined(lines_, ",\n") + "\n}\n" : joined(lines_, "\n") + "\n";
  }

 private:
  bool isJson_;
  std::vector<std::string> lines_;
};

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxinfo",
      "describe a voxel tree",
      "Reads the whole tree, so it also checks a file for damage. The digest stands for the "
      "content, however it is compressed.",
      {"voxelize toadstool.obj --with material | voxinfo",
       "voxshape sphere --radius 100 | voxinfo --json --octree"},
  });
  TreeInput input(program);
  const Option& json = program.flag("--json", "Write JSON, as -o NAME.json does.");
  const Option& octree =
      program.flag("--octree", "Also count the leaves of the tree as a binary octree.");

  return program.run(argc, argv, [&] {
    requireKind(program.outputPath(), FileKind::kText);
    const Stream tree = input.open();
    const TreeInfo& info = tree->info();
    Summarizer summarizer(info);
    OctreeScan scan;
    while (const std::optional<PlacedRegion> placed = tree->next()) {
      summarizer.add(*placed);
      if (octree.isGiven) scan.add(*placed);
    }
    const Summary summary = summarizer.finish();

    Report report(json.isGiven || extensionOf(program.outputPath()) == "json");
    std::vector<std::string> channels;
    for (const Channel channel : kChannels) {
      if (info.channels.has(channel)) channels.push_back(report.name(nameOf(channel)));
    }
    report.add("voxels", std::to_string(summary.voxels));
    report.add("min", summary.voxels > 0 ? report.triple(summary.bounds.min) : report.none());
    report.add("max", summary.voxels > 0 ? report.triple(summary.bounds.max) : report.none());
    report.add("voxel_size", fmt::format("{}", info.grid.size));
    report.add("origin", report.triple(info.grid.origin + 0.0));
    report.add("channels", report.list(channels));
    if (info.channels.has(Channel::kMaterial)) report.addMaterials(info, summary);
    report.addProperties(info);
    report.add("regions", std::to_string(summary.regions));
    report.add("bricks", std::to_string(summary.bricks));
    report.add("leaves", std::to_string(summary.leaves));
    report.add("tiles", std::to_string(summary.tiles));
    if (octree.isGiven) report.add("octree_leaves", std::to_string(scan.finish()));
    report.add("digest", report.name(summary.digest));
    program.endProgress();
    program.files().add(program.outputPath(), report.text());
  });
}
