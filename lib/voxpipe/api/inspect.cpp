#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/surface/measure.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/octree.hpp"

namespace voxpipe::api {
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

  /// Seven digits are as many as a file of floats holds.
  static std::string measure(double value) { return fmt::format("{:.7g}", value + 0.0); }
  std::string measures(const Vec3& v) const {
    return list({measure(v.x), measure(v.y), measure(v.z)});
  }

  void addBounds(const std::string& prefix, const std::optional<WorldBox>& bounds) {
    add(prefix + "min", bounds ? measures(bounds->low) : none());
    add(prefix + "max", bounds ? measures(bounds->high) : none());
    add("size", measures(bounds ? bounds->high - bounds->low : Vec3(0)));
  }

  void addMesh(const MeshSummary& mesh) {
    add("triangles", std::to_string(mesh.triangles));
    add("vertices", std::to_string(mesh.vertices));
    addBounds("", mesh.bounds);
    add("parts", std::to_string(mesh.parts));
    add("closed",
        isJson_ ? (mesh.isClosed() ? "true" : "false") : (mesh.isClosed() ? "yes" : "no"));
    add("open_edges", std::to_string(mesh.openEdges));
    add("nonmanifold", std::to_string(mesh.nonManifoldEdges));
    std::vector<std::string> materials;
    materials.reserve(mesh.materials.size());
    for (const std::string& material : mesh.materials) {
      materials.push_back(name(material.empty() && !isJson_ ? "(unnamed)" : material));
    }
    add("materials", list(materials));
    std::vector<std::string> textures;
    textures.reserve(mesh.textures.size());
    for (const auto& [width, height] : mesh.textures) {
      textures.push_back(name(fmt::format("{}x{}", width, height)));
    }
    add("textures", list(textures));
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

void addTree(const Description& description, Report& report) {
  const TreeInfo& info = description.info;
  const Summary& summary = description.summary;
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
  if (description.octreeLeaves) {
    report.add("octree_leaves", std::to_string(*description.octreeLeaves));
  }
  report.add("digest", report.name(summary.digest));
}

std::string reportOf(const Description& description, bool isJson) {
  Report report(isJson);
  if (description.mesh) {
    report.addMesh(*description.mesh);
  } else {
    addTree(description, report);
  }
  if (const std::optional<Measures>& measures = description.measures) {
    if (!description.mesh) report.addBounds("world_", measures->bounds);
    report.add("volume", Report::measure(measures->volume));
    report.add("area", Report::measure(measures->area));
  }
  return report.text();
}

Measures measureTree(const Tree& tree) {
  SurfaceMeasures inCells;
  if (tree.info().channels.has(Channel::kSurface)) {
    inCells = measureSurface(tree);
  } else if (const Box cells = boundsOf(tree); !cells.empty()) {
    const std::uint64_t faces = voxpipe::countFaces(streamOf(tree), {.style = MeshStyle::kFaces});
    inCells = {toVec3(cells.min), toVec3(cells.max) + 1.0, static_cast<double>(countVoxels(tree)),
               static_cast<double>(faces)};
  }
  if (inCells.empty()) return {};
  const Grid& grid = tree.info().grid;
  return {WorldBox{grid.toWorld(inCells.low), grid.toWorld(inCells.high)},
          inCells.volume * grid.size * grid.size * grid.size, inCells.area * grid.size * grid.size};
}

}  // namespace

std::string Description::toText() const { return reportOf(*this, false); }

std::string Description::toJson() const { return reportOf(*this, true); }

Description inspect(Voxels tree, const InspectOptions& options, const Context& context) {
  const Job job(context);
  std::optional<Measures> measures;
  if (options.measure) measures = measureTree(tree.copy().collect());
  const Stream stream = std::move(tree).stream();
  Summarizer summarizer(stream->info());
  OctreeScan scan;
  while (const std::optional<PlacedRegion> placed = stream->next()) {
    throwIfCancelled();
    summarizer.add(*placed);
    if (options.octree) scan.add(*placed);
  }
  Description description{
      .info = stream->info(), .summary = summarizer.finish(), .measures = measures};
  if (options.octree) description.octreeLeaves = scan.finish();
  return description;
}

}  // namespace voxpipe::api
