#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "voxpipe/mesh_io/common/asset_hooks.hpp"

namespace voxpipe {

/// The files that a mesh refers to. Readers ask for textures; each is decoded once, at the end.
class Assets {
 public:
  /// An image serves as it is, without its alpha, or as an opacity map. That is its alpha or else
  /// its brightness; its alpha alone, if it has any; or one of its colours. Metal is its blue, and
  /// roughness its green.
  enum class Use {
    kColor,
    kOpaqueColor,
    kEmission,
    kOpacity,
    kOwnAlpha,
    kRed,
    kGreen,
    kBlue,
    kMetal,
    kRoughness
  };

  Assets(std::filesystem::path folder, const MeshReadOptions& options, const AssetHooks& hooks);

  /// The mesh's own.
  const std::filesystem::path& folder() const { return folder_; }
  const MeshReadOptions& options() const { return options_; }
  bool wantsTextures() const { return options_.colors || options_.alpha; }

  /// Repeats are dropped, and so is all past the first hundred.
  void warn(const std::string& message);

  /// Runs `request`, for something that the mesh can do without: an Error becomes a warning. With
  /// `isQuiet` it gives no warnings, and nor do the images that only it asks for.
  void optionally(bool isQuiet, const std::function<void()>& request);

  /// Looks from `from`, then from the mesh's folder, and reports what is found as a dependency.
  FileFinder::Result find(std::string_view reference, const std::filesystem::path& from);

  /// As find, for a file that is only a guess: if it is missing, nothing is reported.
  bool exists(std::string_view reference, const std::filesystem::path& from);

  /// Asks for an image file for a material; warns if there is none. `where` starts the warning.
  /// The name may be a pattern for tiles; see udim.hpp.
  void addTextureFile(std::size_t material, Use use, std::string_view reference,
                      const std::filesystem::path& from, std::string_view where);

  /// Asks for an embedded image. `readBytes` is called only the first time for each `name`.
  void addTextureData(std::size_t material, Use use, const std::string& name,
                      const std::function<std::string()>& readBytes);

  /// The material glows only if an image for Use::kEmission is loaded for it.
  void needEmissionMap(std::size_t material) { needEmissionMap_.insert(material); }

  /// Likewise, it is metal only if one for Use::kMetal is.
  void needMetalMap(std::size_t material) { needMetalMap_.insert(material); }

  /// For a reader to say that a file without faces is meant as a cloud of points.
  void declareCloud() { isCloud_ = true; }
  bool isCloud() const { return isCloud_; }

  /// Decodes the images in parallel. One that cannot be decoded gets a warning.
  void loadTextures(Mesh& mesh);

 private:
  struct Request {
    std::optional<std::string> bytes;  // If not given, the name is a path.
    std::vector<std::pair<std::size_t, Use>> users;
    bool isQuiet = true;
  };

  struct TiledRequest {
    Use use;
    std::string pattern;
    std::filesystem::path from;
    std::string where;
    bool isQuiet;
  };

  /// Returns, for each material that it adds, the one that it is a tile of.
  std::vector<std::size_t> requestTiles(Mesh& mesh);
  void decodeAll(Mesh& mesh);
  FileFinder::Result search(std::string_view reference, const std::filesystem::path& from);

  std::filesystem::path folder_;
  const MeshReadOptions& options_;
  const AssetHooks& hooks_;
  FileFinder finder_;
  std::map<std::pair<std::string, std::filesystem::path>, FileFinder::Result> found_;
  std::map<std::filesystem::path, std::string> nameOfRealPath_;
  std::map<std::string, Request> requests_;
  std::set<std::string> warnings_;
  std::set<std::size_t> needEmissionMap_;
  std::set<std::size_t> needMetalMap_;
  std::multimap<std::size_t, TiledRequest> tiled_;  // By material.
  bool isQuiet_ = false;
  bool isCloud_ = false;
};

}  // namespace voxpipe
