#pragma once

#include <optional>

#include "voxpipe/voxel_io/tree_files.hpp"

// The parts of each format, for the codecs in tree_files.cpp. `start` is a file's first bytes.

namespace voxpipe {

bool looksLikeTxt(std::string_view start);
Tree readTxt(ByteSource& source, const TreeReadOptions& options);
std::unique_ptr<TreeWriter> makeTxtWriter(const TreeInfo& info, const TreeOutput& output);

Tree readVox(ByteSource& source, const TreeReadOptions& options);
void writeVox(const Tree& tree, const TreeOutput& output);

Tree readGox(ByteSource& source, const TreeReadOptions& options);
void writeGox(const Tree& tree, const TreeOutput& output);

Tree readBinvox(ByteSource& source, const TreeReadOptions& options);
void writeBinvox(const Tree& tree, const TreeOutput& output);

bool looksLikeQb(std::string_view start);
Tree readQb(ByteSource& source, const TreeReadOptions& options);
void writeQb(const Tree& tree, const TreeOutput& output);

bool looksLikeMinecraft(std::string_view start);
/// Whether the materials are named as the blocks that they are.
bool hasBlockMaterials(const TreeInfo& info);
/// Either of the two, by its content.
Tree readMinecraft(ByteSource& source, const TreeReadOptions& options);
void writeSchem(const Tree& tree, const TreeOutput& output);
void writeLitematic(const Tree& tree, const TreeOutput& output);

Tree readVdb(ByteSource& source, const TreeReadOptions& options);
void writeVdb(const Tree& tree, const TreeOutput& output);

/// A level set. The u of each voxel is its distance in cells; one that is not within `band` of zero
/// is inside.
void writeLevelSet(const Tree& distances, double band, const TreeOutput& output);

/// Of an array in C order, whose numbers are of NumPy's `type`; `last` follows the three sides.
std::string npyHeader(std::string_view type, const Box& cells, std::string_view last = {});
Tree readNpy(ByteSource& source, const TreeReadOptions& options);
void writeNpy(const Tree& tree, const TreeOutput& output);
void writeSlices(const Tree& tree, const TreeOutput& output);
void writeBlockAtlas(const Tree& tree, const TreeOutput& output);

/// For formats in which a few bytes can stand for many voxels.
inline constexpr std::uint64_t kMaxImportedVoxels = std::uint64_t{1} << 31;

/// Between our Y-up cells and those of a right-handed Z-up format.
constexpr Coord toZUp(Coord cell) { return {cell.x, -1 - cell.z, cell.y}; }
constexpr Coord fromZUp(Coord cell) { return {cell.x, cell.z, -1 - cell.y}; }

constexpr Color opaque(Color color) { return {color.r, color.g, color.b}; }

/// Formats without a grid of their own carry it as this text, where other readers ignore it: under
/// this key, if they have keys.
inline constexpr std::string_view kGridKey = "voxpipe";
std::string gridNote(const Grid& grid);
std::optional<Grid> parseGridNote(std::string_view note);

/// In text where '#' starts both comments and colours: whether a word that parseColor refuses is
/// still meant as a colour, as #f00, #ff0000ff and #ff00g0 are.
bool resemblesColor(std::string_view word);

/// The cell, or an Error at this offset if it is beyond kCoordLimit.
Coord importedCell(const std::array<std::int64_t, 3>& cell, std::string_view name,
                   std::uint64_t offset);

/// Throws an Error if `amount` is over `limit`. It reads "SUBJECT would have AMOUNT WHAT, over the
/// limit of LIMIT; use lod, REMEDY".
void requireAtMost(double amount, double limit, std::string_view what, std::string_view subject,
                   std::string_view remedy);
/// The same for a limit of the output's format.
void requireAtMost(double amount, double limit, std::string_view what, const TreeOutput& output);

/// The output's box; else the bounds, or one cell for an empty tree.
Box denseBoundsOf(const Tree& tree, const TreeOutput& output);

/// The name of the voxel format that the source's first bytes show, or an empty one. Both of
/// Minecraft's formats count as "schem".
std::string_view treeFormatIn(ByteSource& source);

/// How the warning ends that names the first slice which was not replaced.
inline constexpr std::string_view kLeftOverSlices =
    " and any that follow it are left from a taller model";

}  // namespace voxpipe
