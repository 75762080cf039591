#include "voxpipe/api/detail/export_plan.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::api {
namespace {

// In degrees: the edges that are hard unless the request says otherwise.
constexpr double kDefaultCrease = 40;
/// A normal map restores the shading across a soft edge, and a hybrid mesh is meant to look round.
constexpr double kSoftCrease = 60;
/// A hybrid mesh that had to guess its vertices has steps, and those must not look like edges.
constexpr double kSteppedCrease = 85;

/// In cells: a finished mesh loses the triangles that add less than this.
constexpr double kFinishedError = 1.0 / 20;

MeshStyle styleOf(const MeshRequest& request) { return request.style.value_or(MeshStyle::kGreedy); }

bool isSmooth(const MeshRequest& request) {
  return styleOf(request) == MeshStyle::kHybrid || styleOf(request) == MeshStyle::kSharp;
}

bool isSimplified(const MeshRequest& request) { return request.triangles || request.error; }

bool isBinary(const MeshTarget& target) { return !target.format.has(FileFormat::kText); }

bool holdsAttributes(const MeshTarget& target) {
  return target.format.has(FileFormat::kVertexAttributes);
}

/// A watertight mesh is closed by its indices, and a binary format could give a vertex two UVs or
/// normals only by splitting it.
bool mustShareVertices(const MeshRequest& request, const MeshTarget& target) {
  return request.watertight && isBinary(target);
}

void requireRanges(const MeshRequest& request) {
  if (request.smoothing) requireBetween("--smooth", *request.smoothing, 0, kMaxSmoothing);
  if (request.triangles) {
    requireBetween("--triangles", *request.triangles, kMinTriangles, kMaxTriangles);
  }
  if (request.error) requirePositive("--error", *request.error);
  if (request.crease) requireBetween("--crease", *request.crease, 0, 180);
  if (request.textureSize) {
    requireBetween("--texture-size", *request.textureSize, kMinTextureSize, kMaxAtlasSide);
  }
  requirePositive("--scale", request.scale);
}

MeshColors defaultColors(const MeshRequest& request, const MeshTarget& target,
                         ChannelSet channels) {
  if (!holdsAttributes(target)) return MeshColors::kNone;
  // The atlas of a block mesh would take the place of any stored UVs.
  const bool suitsTexture =
      isSmooth(request) ? (isSimplified(request) && channels.has(Channel::kColor)) ||
                              request.normalMap || request.textureSize
                        : !channels.has(Channel::kUv) && !mustShareVertices(request, target);
  return suitsTexture && target.canHoldTexture ? MeshColors::kTexture : MeshColors::kVertex;
}

bool hasInnerFaces(MeshStyle style) {
  return style == MeshStyle::kCubes || style == MeshStyle::kOctreeCubes;
}

MeshStyle defaultStyle(const MeshRequest& request, ChannelSet channels) {
  const bool hasSurface = channels.has(Channel::kSurface);
  const bool asksForSmooth = isSimplified(request) || request.crease || request.normalMap;
  if (!asksForSmooth && !(request.fitsTree && hasSurface)) return MeshStyle::kGreedy;
  return !hasSurface && channels.has(Channel::kVertex) ? MeshStyle::kHybrid : MeshStyle::kSharp;
}

/// The request with its style chosen, and with all that `fitsTree` implies.
MeshRequest settled(MeshRequest request, const MeshTarget& target, const TreeFacts& tree) {
  const ChannelSet channels = tree.info.channels;
  if (!request.style) request.style = defaultStyle(request, channels);
  if (!request.fitsTree) return request;
  if (target.format.has(FileFormat::kForSlicers) && !isSmooth(request) &&
      !hasInnerFaces(*request.style)) {
    request.watertight = true;
  }
  if (request.style != MeshStyle::kSharp || isSimplified(request)) return request;

  MeshRequest thinned = request;
  thinned.error = kFinishedError;
  // A triangle adds something too if its corners hold UVs or colours that would be lost with it.
  const bool colorsVertices =
      request.colors.value_or(defaultColors(thinned, target, channels)) == MeshColors::kVertex;
  const bool losesLooks = (channels.has(Channel::kUv) && holdsAttributes(target)) ||
                          (colorsVertices && !tree.hasOneColor());
  return losesLooks ? request : thinned;
}

/// `request` is the settled form of `given`.
void explainChoices(const MeshRequest& given, const MeshRequest& request, const MeshTarget& target,
                    const TreeFacts& tree, const Job& job) {
  const bool hasSurface = tree.info.channels.has(Channel::kSurface);
  if (!given.style && (given.fitsTree || isSmooth(request))) {
    const char* style = request.style == MeshStyle::kSharp ? "sharp"
                        : isSmooth(request)                ? "hybrid"
                        : request.watertight               ? "watertight blocks"
                                                           : "blocks";
    job.context().note(
        fmt::format("style: {}{}", style,
                    request.error ? fmt::format(", within {:.3g} cells", *request.error) : ""));
  }
  if (!given.style && !isSmooth(request) && hasSurface) {
    job.hint(tree.name +
             ": it has an exact surface, but is meshed as blocks; for the exact shape give --error "
             "0.05, or --triangles N");
  } else if (target.format.has(FileFormat::kForSlicers) && !isSmooth(request) &&
             !request.watertight) {
    job.hint("this STL may have open edges, which a slicer must repair; --watertight closes it");
  } else if (request.style == MeshStyle::kSharp && !hasSurface) {
    job.hint(tree.name +
             ": it has no exact surface, so its edges come out rounded; give mesh the source "
             "itself, or make the tree --with surface");
  }
}

void warnOfIdleOptions(const MeshRequest& request, const MeshTarget& target, const TreeFacts& tree,
                       MeshColors colors, const Warn& warn) {
  const ChannelSet channels = tree.info.channels;
  if (channels.has(Channel::kUv) && colors == MeshColors::kTexture) {
    warn("the texture's UVs take the place of the stored ones");
  } else if (channels.has(Channel::kUv) && holdsAttributes(target) &&
             (isSimplified(request) || request.crease)) {
    warn(tree.name + ": its UVs do not survive --triangles, --error or --crease, and are left out");
  }
  if (request.smoothing > 0 && channels.has(Channel::kVertex)) {
    warn(tree.name + ": it has vertices of its own, so --smooth has no effect");
  }
  if (request.materials && !channels.has(Channel::kMaterial)) {
    warn(tree.name +
         ": it has no materials, so --materials has no effect; voxelize it --with material");
  }
}

/// What the meshers would be asked for, if their mesh went straight to the file.
MeshOptions directOptions(const MeshRequest& request, const MeshTarget& target, MeshColors colors) {
  using Corners = MeshOptions::Corners;
  return {
      .style = styleOf(request),
      .colors = colors,
      .attributes = holdsAttributes(target),
      .shade = request.shade,
      .watertight = request.watertight,
      // A reader of STL joins vertices by position, and so may one that reads floats.
      .separateTouching =
          !holdsAttributes(target) || (styleOf(request) == MeshStyle::kSharp && isBinary(target)),
      .smoothing = request.smoothing.value_or(0),
      .atlasSide = request.textureSize.value_or(kMaxAtlasSide),
      .materials = target.format.has(FileFormat::kMaterialProperties) || request.materials,
      .namesMaterials = request.materials,
      // PLY is chosen for meshes that are closed by index, so it never gets split vertices.
      .surfaceNormals =
          target.format.has(FileFormat::kTextures) && !mustShareVertices(request, target),
      .corners = !isBinary(target)    ? Corners::kListed
                 : request.watertight ? Corners::kShared
                                      : Corners::kSplit,
      .smallChunks = isBinary(target),
  };
}

/// Whether the texture was only a default, and would be all one colour.
bool isTextureIdle(const MeshRequest& request, const TreeFacts& tree) {
  return !request.colors && !request.normalMap && !request.textureSize && tree.hasOneColor();
}

RefitPlan planRefit(const MeshRequest& request, const MeshTarget& target, const TreeFacts& tree,
                    const MeshOptions& direct) {
  const bool isHybrid = direct.style == MeshStyle::kHybrid;
  const bool hasTexture = direct.colors == MeshColors::kTexture && !isTextureIdle(request, tree);
  std::optional<double> crease = request.crease;
  if (!crease && (direct.surfaceNormals || request.normalMap)) {
    crease = request.normalMap || isHybrid ? kSoftCrease : kDefaultCrease;
  }
  const bool isStepped = isHybrid && !tree.info.channels.has(Channel::kVertex);

  // The refit makes its own normals and UVs, so its layout starts without the tree's.
  MeshOptions result = direct;
  result.attributes = false;
  result.colors =
      hasTexture || direct.colors == MeshColors::kNone ? MeshColors::kNone : MeshColors::kVertex;
  return {.simplifies = isSimplified(request) || hasTexture,
          .triangles = request.triangles,
          .error = request.error,
          .keepsTopology = request.keepsTopology,
          .keepsCavities = target.format.has(FileFormat::kForSlicers),
          .isInFloats = isBinary(target),
          .mayCross = isHybrid,
          .crease = crease,
          .detailCrease = isStepped ? kSteppedCrease : kDefaultCrease,
          .splitsCorners = direct.corners != MeshOptions::Corners::kListed,
          .hasTexture = hasTexture,
          .textureSize = request.textureSize,
          .hasNormalMap = request.normalMap,
          .shade = request.shade,
          .layout = MeshPlan(result, tree.info).layout()};
}

/// A refit needs only positions and materials from the meshers.
MeshOptions bareOptions(MeshOptions direct, const MeshTarget& target) {
  direct.colors = MeshColors::kNone;
  direct.attributes = direct.shade = false;
  direct.separateTouching = isBinary(target);
  return direct;
}

/// A bend that the mesher leaves out makes a notch in an edge. The simplifier must be allowed to
/// straighten that, so the notch has to be well within its error.
double toleranceFor(const MeshRequest& request) {
  return request.error ? std::clamp(0.6 * *request.error, kSharpTolerance / 3, kSharpTolerance)
                       : kSharpTolerance;
}

}  // namespace

void validate(const MeshRequest& request, const MeshTarget& target) {
  requireRanges(request);
  const MeshStyle style = styleOf(request);
  requireFor("--smooth", request.smoothing.has_value(), style == MeshStyle::kHybrid,
             "--style hybrid");
  requireFor("--watertight", request.watertight, !hasInnerFaces(style),
             "a style without inner faces");
  requireFor("--colors", request.colors.has_value(),
             holdsAttributes(target) || request.colors == MeshColors::kNone,
             "a format with colours");
  requireFor("--shade", request.shade,
             holdsAttributes(target) && request.colors != MeshColors::kNone, "colours");
  if (request.colors == MeshColors::kTexture && !target.canHoldTexture) {
    throw OptionError("--colors texture needs GLB, or an OBJ file named by -o", {"--colors"});
  }

  constexpr std::string_view kSmoothStyle = "--style sharp or hybrid";
  const bool maySmooth =
      request.style ? isSmooth(request) : isSimplified(request) || request.fitsTree;
  requireFor("--triangles", request.triangles.has_value(), maySmooth, kSmoothStyle);
  requireFor("--error", request.error.has_value(), maySmooth, kSmoothStyle);
  requireFor("--crease", request.crease.has_value(), maySmooth, kSmoothStyle);
  requireFor("--normal-map", request.normalMap, maySmooth, kSmoothStyle);
  requireFor("--keep-topology", request.keepsTopology, isSimplified(request), "--triangles");
  requireNotBoth("--triangles", "--error", request.triangles && request.error);
  requireFor("--crease", request.crease.has_value(), holdsAttributes(target),
             "a format with normals");

  constexpr std::string_view kTexture = "a texture, in GLB or an OBJ file named by -o";
  const bool mayHaveTexture = target.canHoldTexture &&
                              request.colors.value_or(MeshColors::kTexture) == MeshColors::kTexture;
  requireFor("--texture-size", request.textureSize.has_value(), mayHaveTexture, kTexture);
  requireFor("--normal-map", request.normalMap, mayHaveTexture, kTexture);

  const bool holdsObjects = target.format.has(FileFormat::kTextures);
  requireFor("--materials", request.materials, holdsObjects, "OBJ or GLB");
  requireFor("--hulls", request.hulls.has_value(), holdsObjects, "OBJ or GLB");
  if (request.hulls) validate(*request.hulls);
}

ExportPlan planExport(const MeshRequest& given, const MeshTarget& target, const TreeFacts& tree,
                      const Job& job) {
  const MeshRequest request = settled(given, target, tree);
  explainChoices(given, request, target, tree, job);
  const MeshColors colors =
      request.colors.value_or(defaultColors(request, target, tree.info.channels));
  warnOfIdleOptions(request, target, tree, colors, job.context().warn);
  // An engine pairs a model with its colliders by name, so such a model needs one.
  const std::string name =
      request.name.empty() && request.hulls ? "model" : toValidUtf8(request.name);

  const MeshOptions direct = directOptions(request, target, colors);
  const bool needsRefit = isSmooth(request) && (isSimplified(request) || request.crease ||
                                                colors == MeshColors::kTexture);
  if (!needsRefit) return {MeshPlan(direct, tree.info), std::nullopt, name, request.hulls};
  return {MeshPlan(bareOptions(direct, target), tree.info, toleranceFor(request)),
          planRefit(request, target, tree, direct), name, request.hulls};
}

}  // namespace voxpipe::api
