#include "libexec/scenes/convert.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <assimp/commonMetaData.h>

#include "libexec/scenes/parts.hpp"
#include "libexec/scenes/surfaces.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::scenes {
namespace {

Transform toTransform(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, 0, m.a2, m.b2, m.c2, 0, m.a3, m.b3, m.c3, 0, m.a4, m.b4, m.c4, 1};
}

template <class T>
T entryOf(const aiMetadata* metadata, const char* key, T value) {
  if (metadata != nullptr) metadata->Get(key, value);
  return value;
}

/// From the axes and unit that an FBX declares, which assimp 5.2 only passes on.
Transform fbxFrame(const aiMetadata* settings) {
  Transform frame(0);
  frame[3][3] = 1;
  for (int row = 0; const std::string name : {"CoordAxis", "UpAxis", "FrontAxis"}) {
    const int axis = std::clamp(entryOf(settings, name.c_str(), row), 0, 2);
    frame[axis][row++] = entryOf(settings, (name + "Sign").c_str(), 1) < 0 ? -1 : 1;
  }
  // Some files give only the up axis, and so name one axis twice.
  if (glm::dot(Vec3(frame[0]), glm::cross(Vec3(frame[1]), Vec3(frame[2]))) == 0) {
    frame = entryOf(settings, "UpAxis", 1) == 2 ? kZUpToYUp : Transform(1);
  }
  const double centimetres = entryOf(settings, "UnitScaleFactor", 1.0F);
  for (int axis = 0; axis < 3; ++axis) frame[axis] *= centimetres > 0 ? centimetres / 100 : 1;
  return frame;
}

Transform rootTransformOf(const aiScene& source, Format format) {
  // assimp also divides a 3DS by its "master scale", which exporters use in contrary ways.
  if (format == Format::k3ds) return kZUpToYUp;
  if (format == Format::kFbx) return fbxFrame(source.mMetaData);
  return toTransform(source.mRootNode->mTransformation);
}

class Converter {
 public:
  Converter(const aiScene& source, Origin origin)
      : source_(source), origin_(origin), surfaces_(source, origin, scene_) {}

  Scene run() && {
    visitAll();
    // A file in which all is hidden is more likely careless than meant to be empty.
    if (!std::ranges::all_of(holders_, &Visit::isHidden)) {
      std::erase_if(holders_, [](const Visit& holder) { return holder.isHidden; });
    }
    for (const Visit& holder : holders_) {
      for (const unsigned mesh : std::span(holder.node->mMeshes, holder.node->mNumMeshes)) {
        if (mesh < source_.mNumMeshes) add(*source_.mMeshes[mesh], holder);
      }
    }
    surfaces_.mendOpacities();
    return std::move(scene_);
  }

 private:
  struct Visit {
    const aiNode* node;
    Transform world;
    /// The part of `world` that moves an FBX node's mesh but not its children.
    Transform geometric{1};
    bool isHidden = false;
  };

  static bool hides(const aiNode& node) {
    return entryOf(node.mMetaData, "Visibility", 1.0F) == 0 ||
           !entryOf(node.mMetaData, "Show", true);
  }

  /// Engines take nodes that end in LOD0, LOD1 and so on for one model at falling levels of detail.
  bool isCoarserLevel(const aiNode& node) const {
    const std::string name = node.mName.C_Str();
    const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    const std::string lower = toLower(stem);
    return (lower.ends_with("lod") || lower.ends_with("lod_")) &&
           parseInteger(name.substr(stem.size())) > 0 &&
           source_.mRootNode->FindNode((stem + '0').c_str()) != nullptr;
  }

  void visitAll() {
    std::vector<Visit> stack{{source_.mRootNode, rootTransformOf(source_, origin_.format)}};
    while (!stack.empty()) {
      const Visit visit = stack.back();
      stack.pop_back();
      const aiNode& node = *visit.node;
      worldOfName_.try_emplace(node.mName.C_Str(), visit.world);
      if (isCoarserLevel(node)) continue;
      if (node.mNumMeshes > 0) holders_.push_back(visit);
      // assimp gives each step of an FBX transform a node, above that which has the mesh.
      const bool isGeometric = std::string_view(node.mName.C_Str()).find("$AssimpFbx$_Geometric") !=
                                   std::string_view::npos &&
                               !std::string_view(node.mName.C_Str()).ends_with("Inverse");
      const Transform geometric =
          isGeometric ? visit.geometric * toTransform(node.mTransformation) : Transform(1);
      for (unsigned i = node.mNumChildren; i-- > 0;) {
        const aiNode& child = *node.mChildren[i];
        // In Blender, hiding a rig leaves its meshes in sight.
        stack.push_back({&child, visit.world * toTransform(child.mTransformation), geometric,
                         hides(child) || (visit.isHidden && !origin_.isBlender)});
      }
    }
  }

  /// For each vertex, to the world; empty if the mesh has no skin, or lacks one of its joints.
  std::vector<Transform> skinOf(const aiMesh& mesh, const Visit& holder) const {
    if (!mesh.HasBones()) return {};
    std::vector<Transform> skin(mesh.mNumVertices, Transform(0));
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
      const auto joint = worldOfName_.find(bone->mName.C_Str());
      if (joint == worldOfName_.end()) return {};
      const Transform pose = joint->second * toTransform(bone->mOffsetMatrix) * holder.geometric;
      for (const aiVertexWeight& weight : std::span(bone->mWeights, bone->mNumWeights)) {
        if (weight.mVertexId < skin.size() && weight.mWeight > 0) {
          skin[weight.mVertexId] += pose * static_cast<double>(weight.mWeight);
        }
      }
    }
    for (Transform& pose : skin) {
      const double weight = pose[3][3];
      pose = weight > 0 ? pose / weight : holder.world;
    }
    return skin;
  }

  void add(const aiMesh& mesh, const Visit& holder) {
    if (mesh.mPrimitiveTypes != 0 &&
        (mesh.mPrimitiveTypes & (aiPrimitiveType_TRIANGLE | aiPrimitiveType_POLYGON)) == 0) {
      return;
    }
    if (scene_.instances.size() == kMaxInstances) {
      throw Error(fmt::format("its scene is over the limit of {} placed meshes", kMaxInstances));
    }
    const std::vector<Transform> skin = skinOf(mesh, holder);
    const std::size_t next = scene_.parts.size();
    const std::size_t part =
        skin.empty() ? partOfMesh_.try_emplace(&mesh, next).first->second : next;
    if (part == next) {
      const auto [surface, uvSet] = surfaces_.of(mesh.mMaterialIndex);
      scene_.parts.push_back(partOf(mesh, scene_.surfaces[surface], uvSet, skin));
      scene_.parts.back().surface = surface;
    }
    scene_.instances.push_back({skin.empty() ? holder.world : Transform(1), part});
  }

  const aiScene& source_;
  Origin origin_;
  Scene scene_;
  Surfaces surfaces_;
  std::vector<Visit> holders_;  // The nodes with meshes, in the order of the file.
  std::map<std::string, Transform> worldOfName_;
  std::map<const aiMesh*, std::size_t> partOfMesh_;
};

}  // namespace

Scene convert(const aiScene& source, Format format) {
  const aiString maker = entryOf(source.mMetaData, AI_METADATA_SOURCE_GENERATOR, aiString());
  return Converter(source, {format, std::string_view(maker.C_Str()).starts_with("Blender")}).run();
}

}  // namespace voxpipe::scenes
