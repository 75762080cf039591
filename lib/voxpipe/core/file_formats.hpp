#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace voxpipe {

/// Bytes by which a file of some format is known.
struct Signature {
  std::size_t offset = 0;
  /// Empty for no signature.
  std::string_view bytes{};
  /// This text must also be somewhere in the file's first bytes.
  std::string_view witness{};
};

/// A row of the one table of formats: all that is known of a format apart from the code that reads
/// or writes it. Help texts, messages, checks of output names and voxbake's list of sources are all
/// made from the table.
struct FileFormat {
  enum Trait : unsigned {
    // What it is read as.
    kMeshInput = 1U << 0,
    kTreeInput = 1U << 1,
    /// A format of models that is not read. voxbake says that it skips such a file.
    kUnreadModel = 1U << 2,

    // What is written in it.
    kTreeOutput = 1U << 3,
    kMeshOutput = 1U << 4,
    kHullOutput = 1U << 5,
    kDistanceOutput = 1U << 6,
    kPictureOutput = 1U << 7,
    kTextOutput = 1U << 8,
    /// No output of another format may have its extension. An extension without this trait, such as
    /// that of a temporary file, gets the default format.
    kReserved = 1U << 9,
    /// Its name is no extension, so only --to can ask for it.
    kOnlyByName = 1U << 10,
    /// One result is several files, so it cannot go down a pipe.
    kSeveralFiles = 1U << 11,
    kText = 1U << 12,

    // What it can hold.
    /// Indexed vertices with colours, normals and UVs.
    kVertexAttributes = 1U << 13,
    /// Textures, named materials and several objects.
    kTextures = 1U << 14,
    /// The properties of materials, such as metal and glow.
    kMaterialProperties = 1U << 15,
    /// Every channel of a tree. Other voxel formats hold colours at most.
    kAllChannels = 1U << 16,
    /// Only the colours of its own palette.
    kPalette = 1U << 17,
    /// The named parts of a voxel editor's scene.
    kNamedParts = 1U << 18,
    /// Minecraft's blocks, in place of colours.
    kBlocks = 1U << 19,

    // How it lies.
    /// Its files hold parts for a slicer, in which z is up.
    kForSlicers = 1U << 20,
    /// It says so itself, and its reader turns it so that y is up.
    kTurnedByReader = 1U << 21,
    /// It has an up axis by its own rules, so it is sure to have y up once it is read.
    kReadUpright = 1U << 22,
  };

  /// How voxbake treats a source with this extension.
  struct Source {
    /// From 1; or 0 if it is no source. Of two files that would share an output, the lower wins.
    int rank = 0;
    /// Formats became sources in generations; see batch::generationOf. A new format gets the next
    /// rank and a new generation.
    int generation = 0;
  };

  /// In lower case, separated by spaces; may be empty. The first is the format's name.
  std::string_view extensions;
  unsigned traits = 0;
  /// What a message calls a file with its signature, as in "a PNG image".
  std::string_view description{};
  std::array<Signature, 2> signatures{};
  /// How to turn such a file into one that is read.
  std::string_view remedy{};
  /// What the help calls a format of meshes.
  std::string_view title{};
  Source source{};

  std::string_view name() const { return extensions.substr(0, extensions.find(' ')); }
  /// Whether it has any of these traits.
  bool has(unsigned wanted) const { return (traits & wanted) != 0; }
  /// Whether a file that starts with these bytes has one of its signatures.
  bool matches(std::string_view start) const;
};

/// Where a file has the signatures of two formats, the earlier one counts.
std::span<const FileFormat> fileFormats();

/// By a name or extension in lower case, without its dot. A format that is not known has no traits.
const FileFormat& fileFormat(std::string_view extension);

/// Of the formats that have any of these traits, in the order of the table.
std::vector<std::string> formatNames(unsigned traits);
std::vector<std::string> formatTitles(unsigned traits);

/// As in "svt, vox or txt", with `prefix` before each word.
std::string alternatives(const std::vector<std::string>& words, std::string_view prefix = {});

}  // namespace voxpipe
