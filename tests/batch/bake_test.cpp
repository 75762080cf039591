#include "batch/baking.hpp"
#include "voxpipe/batch/recipe.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

TEST_F(Bake, RebuildsExactlyWhatChanged) {
  write("src/b.OBJ", kTriangle);
  EXPECT_EQ(baked(), "a/toadstool.obj\nb.OBJ");
  EXPECT_EQ(
      output("voxelize src/a/toadstool.obj -r 8 | mesh --name toadstool --format glb | cmp - "
             "out/a/toadstool.glb; "
             "jq -r '.assets[0] | .digest, .voxels' out/manifest.json"),
      output("voxelize src/a/toadstool.obj -r 8 | voxinfo --json | jq -r '.digest, .voxels'"));
  EXPECT_EQ(baked(), "");
  for (const char* change :
       {"echo >>src/a/toadstool.png", "echo >>src/a/toadstool.mtl", "echo >>src/a/toadstool.obj",
        "rm out/a/toadstool.glb", "echo >out/a/toadstool.glb"}) {
    output(change);
    EXPECT_EQ(baked(), "a/toadstool.obj") << change;
  }
  EXPECT_EQ(baked("--fill surface"), "a/toadstool.obj\nb.OBJ");
  EXPECT_EQ(baked("--fill surface -j 1"), "");
}

TEST_F(Bake, WritesAnyFormatAndLevels) {
  const std::string list =
      "; jq -r '.assets[0].outputs[]' out/manifest.json | (cd out; xargs ls -dU) | xargs";
  EXPECT_EQ(output("voxbake src out -r 8 --to vox --lods 2" + list),
            "a/toadstool.vox a/toadstool_lod1.vox a/toadstool_lod2.vox");
  EXPECT_EQ(output("voxbake src out -r8 --to=obj --shade" + list),
            "a/toadstool.obj a/toadstool.mtl a/toadstool.atlas0.png");
  EXPECT_EQ(output("voxbake src src/inner -r 8; voxbake src src/inner -r 8 -v; voxbake src out -r "
                   "8 --to slices" +
                   list),
            "a/toadstool.slices");
  for (const std::string wrong :
       {"", "src src", "src out --to fbx", "src out -r 0", "src out --lods x",
        "src out --to vox --shade", "src out --keep all", "src out --to obj --to stl",
        "src out --like", "src out --strict=1"}) {
    expectFailure("voxbake " + wrong, 2, "see voxbake --help");
  }
}

TEST_F(Bake, OddNamesStayTextAndStayIncremental) {
  for (const std::string name : {"a b", "it's \"q\"", "$(touch x)`touch x`", "a;b|c&d", "c:d",
                                 "-rf", "\xc3\xa9t\xc3\xa9", "#%*[=]", "back\\ slash"}) {
    const std::string stem = fmt::format("{0}/{0}", name);
    write("src/" + stem + ".obj", "mtllib m.mtl\nusemtl m\n" + std::string(kTriangle));
    const auto library = write("src/" + name + "/m.mtl", "newmtl m\nKd 1 0 0\n");
    baked();
    EXPECT_EQ(baked(), "") << name;
    write(library, "newmtl m\nKd 0 1 0\n");
    EXPECT_EQ(baked(), stem + ".obj");
    EXPECT_TRUE(std::filesystem::exists(path("out/" + stem + ".glb")));
    EXPECT_NE(output("jq -r '.assets[].source' out/manifest.json").find(stem), std::string::npos);
  }
  EXPECT_EQ(output("find . -name x"), "");
}

TEST_F(Bake, ABadAssetDoesNotStopTheRest) {
  write("src/bad.obj", "v 1 2\n");
  write("src/twin.obj", kTriangle);
  write("src/twin.stl", "");
  for (int round = 0; round < 2; ++round) {
    expectFailure("voxbake src out -r 8", 1, "failed: bad.obj:1: ");
  }
  expectFailure("voxbake src out -r 8", 1,
                "failed: twin.obj: it would share twin.glb with twin.stl");
  EXPECT_EQ(output("jq -c '[.assets[].source], [.failures[].source]' out/manifest.json"),
            R"(["a/toadstool.obj"])"
            "\n"
            R"(["bad.obj","twin.obj","twin.stl"])");
  output("rm src/twin.stl; cp src/twin.obj src/bad.obj");
  EXPECT_EQ(baked(), "bad.obj\ntwin.obj");
}

TEST_F(Bake, ATextureThatTurnsUpIsNoticed) {
  expectFailure("mv src/a/toadstool.png .; voxbake src out -r 8", 0, "warning: ");
  EXPECT_EQ(baked(), "");
  output("mv toadstool.png src/a/");
  EXPECT_EQ(baked(), "a/toadstool.obj");
  output(
      "mv src/a/toadstool.png .; mkdir src/a/textures; voxbake src out -r 8 -q; mv "
      "toadstool.png src/a/textures/");
  EXPECT_EQ(baked(), "a/toadstool.obj");
}

TEST_F(Bake, AnOlderFileInPlaceOfASourceIsNoticed) {
  write("old.obj", kTriangle);
  output("touch -d 2001-01-01 old.obj");
  baked();
  output("mv old.obj src/a/toadstool.obj");
  EXPECT_EQ(baked(), "a/toadstool.obj");
  EXPECT_EQ(baked(), "");
}

TEST_F(Bake, ASourceThatIsReplacedDuringItsJobIsBakedAgain) {
  write("old.obj", kTriangle);
  // The output is a pipe, so the job waits there, after it has read the source.
  const auto pendingAfter = [&](const std::string& change) {
    return output(
        "rm -rf out; mkdir -p out/a; mkfifo out/a/toadstool.glb; voxbake src out -r 8 &\n"
        "until grep -qs 'pipe\\|fifo\\|partner' /proc/$(pgrep -P $!)/wchan || ((++tries > 100)); "
        "do sleep 0.01; done\n" +
        change +
        "; cat out/a/toadstool.glb >/dev/null; wait $!; voxbake src out -r 8 --pending | wc -l");
  };
  EXPECT_EQ(pendingAfter("touch -d 2001-01-01 old.obj"), "0");
  EXPECT_EQ(pendingAfter("mv old.obj src/a/toadstool.obj"), "1");
}

TEST_F(Bake, WatchesForWhatIsMissingAndForNothingElse) {
  write("src/b.obj", "mtllib b.mtl\n" + std::string(kTriangle));
  baked();
  write("src/b.mtl", "newmtl m\nmap_Kd ..\\maps\\b.png\n");
  expectFailure("voxbake src out -r 8", 0, "b.obj: b.mtl: texture");
  output("touch beside");
  EXPECT_EQ(baked(), "");
}

TEST_F(Bake, LevelsFollowLinksAndKeepPermissions) {
  EXPECT_EQ(output("mkdir -p out/a; : >real; chmod 600 real; ln -s ../../real out/a/toadstool.glb\n"
                   "voxbake src out -r 8 --lods 1; head -c 4 real; stat -c ' %a' real"),
            "glTF 600");
}

TEST_F(Bake, LevelsAppearOnlyTogether) {
  output("voxbake src out -r 16 --lods 3 --to stl; cp -r out/a before");
  const std::string emptying = "voxbake src out -r 8 --lods 3 --to stl --keep all";
  expectFailure(emptying + " --strict", 1, "failed: a/toadstool.obj: level 2: the tree is empty");
  output("diff -r before out/a");
  expectFailure(emptying, 0, "warning: a/toadstool.obj: level 2: the tree is empty");
}

TEST_F(Bake, SlicesReplaceEarlierSlicesOnly) {
  write("src/{}.obj", kTriangle);
  EXPECT_EQ(output("voxbake src out -r 16 --to slices; touch out/{}.slices/notes\n"
                   "voxbake src out -r 8 --to slices --strict; ls out/{}.slices | tail -n +8"),
            "0007.png\nnotes");
  EXPECT_EQ(baked("--to slices --strict"), "");
}

TEST_F(Bake, EveryLevelKeepsToThePalette) {
  EXPECT_EQ(output("printf '%s\\n' ff0000 00ff00 >p.hex; voxbake src out -r 8 --lods 2 --palette "
                   "p.hex --to obj --colors vertex\n"
                   "awk '/^v / {print $5, $6, $7}' out/a/*_lod2.obj | sort -u | xargs"),
            "0 1 0 1 0 0");
}

TEST_F(Bake, LinksStayInsideTheAssetRoot) {
  write("private/b.obj", kTriangle);
  output(
      "cd src; ln -s ../private folder; ln -s ../private/b.obj c.obj; ln -s a inner; ln -s . loop");
  expectFailure("voxbake src out -r 8 --asset-root src", 1, "c.obj: a link that leads outside");
  const std::string sources =
      "jq -r '.assets[].source, \"|\", .failures[].source' out/manifest.json | xargs";
  EXPECT_EQ(output(sources), "a/toadstool.obj inner/toadstool.obj | c.obj folder");
  EXPECT_EQ(output("voxbake src out -r 8; " + sources),
            "a/toadstool.obj c.obj folder/b.obj inner/toadstool.obj |");
}

TEST_F(Bake, TimesAndPlacesMeanNothing) {
  write("src/b.obj", "mtllib gone.mtl\nusemtl m\n" + std::string(kTriangle));
  output("echo ff0000 >p.hex");
  const std::string options = "--palette p.hex --asset-root src";
  EXPECT_EQ(baked(options), "a/toadstool.obj\nb.obj");
  for (const char* change : {"touch src/a/* out/a/* p.hex", "touch -d 2099-01-01 src/a/*",
                             "cp -r src new; rm -r src; mv new src",
                             "cp -r out new; rm -r out; mv new out", "touch src/other.txt"}) {
    output(change);
    EXPECT_EQ(baked(options), "") << change;
  }
  EXPECT_EQ(
      output("mkdir moved; mv src out p.hex moved; cd moved; voxbake src out -r 8 --pending " +
             options),
      "");
  output("mv moved/* .; echo 00ff00 >p.hex");
  EXPECT_EQ(baked(options), "a/toadstool.obj\nb.obj");
}

TEST_F(Bake, AnEditThatKeepsSizeAndTimeIsSeen) {
  write("src/b.obj", kTriangle);
  // After this, the file is old enough to be known by its stamp.
  output("sleep 0.1");
  baked();
  baked();
  output(
      "cp -p src/b.obj before; printf 'v 2' | dd of=src/b.obj conv=notrunc status=none; touch -r "
      "before src/b.obj");
  EXPECT_EQ(baked(), "b.obj");
}

TEST_F(Bake, AFileThatNowComesFirstIsNoticed) {
  output("mkdir src/a/textures; mv src/a/toadstool.png src/a/textures/");
  baked();
  output("voxshape box --size 2,2,2 | voxrender --size 4x4 -o src/a/toadstool.png");
  EXPECT_EQ(baked(), "a/toadstool.obj");
}

TEST_F(Bake, GivesWhatTheProgramsGive) {
  output(
      "printf '%s\\n' ff0000 00ff00 ffffff >p.hex; voxbake src out -r 24 --with vertex --palette "
      "p.hex --lods 2 --keep majority --style hybrid --to ply\n"
      "voxelize src/a/toadstool.obj -r 24 --with vertex --palette p.hex | lod --levels 2 --keep "
      "majority --palette p.hex --chain 'l{}.svt'\n"
      "mesh l2.svt --style hybrid --format ply | cmp - out/a/toadstool_lod2.ply");
  EXPECT_EQ(manifest(".assets[0].triangles"), output("mesh l0.svt --style hybrid --count"));
  EXPECT_EQ(manifest(".assets[0].bytes"), output("cat out/a/* | wc -c"));
}

TEST_F(Bake, ResultsChangeOnlyWithTheirVersion) {
  // When this fails, raise kResultVersion with the new answer, so that caches are not trusted.
  output("for to in stl ply vox txt; do voxbake src out -r 24 --lods 1 --to $to; done");
  EXPECT_EQ(fmt::format("{}: {}", batch::kResultVersion, output("cat out/a/* | cksum")),
            "6: 1484866581 331685");
}

TEST_F(Bake, WarningsStayUntilTheyAreMended) {
  output("mv src/a/toadstool.png .");
  for (int round = 0; round < 2; ++round) {
    expectFailure("voxbake src out -r 8", 0, "warning: a/toadstool.obj: a/toadstool.mtl: texture");
    EXPECT_EQ(manifest(".assets[0].warnings | length"), "1");
  }
  expectFailure("voxbake src out -r 8 --strict", 1, "made an error by --strict");
  output("mv toadstool.png src/a/; voxbake src out -r 8 --strict");
  EXPECT_EQ(manifest(".assets[0].warnings"), "[]");
}

TEST_F(Bake, VoxelFilesAreSourcesAndGiveWayToMeshes) {
  write("src/b_lod1.obj", kTriangle);
  output(
      "cd src; for name in b.vox c.vox c.qb a/toadstool.svt; do voxshape sphere --radius 4 -o "
      "$name; done");
  EXPECT_EQ(baked("--lods 1 --strict"), "a/toadstool.obj\nb_lod1.obj\nc.vox");
  EXPECT_EQ(manifest(".skipped[] | .source"), "a/toadstool.svt\nb.vox\nc.qb");
  output("mesh src/c.vox --name c --format glb | cmp - out/c.glb");
}

TEST_F(Bake, VoxelFilesBesideMeshesDoNotFailAStrictJob) {
  expectFailure("voxbake $DATA out -r 8 --strict --asset-root $DATA", 0,
                "svt-1/empty.svt: level 0: ");
  expectFailure("voxbake $DATA/svt-1 alone --strict", 1, "failed: empty.svt: level 0: ");
}

TEST_F(Bake, PreferChoosesAmongFormats) {
  output("voxshape sphere --radius 4 | mesh -o src/a/toadstool.stl");
  expectFailure("voxbake src out -r 8", 1, "--prefer");
  EXPECT_EQ(baked("--prefer glb,stl,obj"), "a/toadstool.stl");
  EXPECT_EQ(manifest(".skipped[0].reason"), "a/toadstool.stl is preferred");
  EXPECT_EQ(baked("--prefer obj"), "a/toadstool.obj");
  expectFailure("voxbake src out --prefer usd", 2, "one of obj");
}

TEST_F(Bake, SaysWhatItSkipsAndWhenThereIsNothing) {
  output("mkdir src/usd; touch src/usd/Toadstool.USD; voxbake src out -r 8 --strict");
  expectFailure("touch src/z.blend; voxbake src out -r 8 --strict", 0,
                "skipped z.blend: .blend is not read");
  EXPECT_EQ(manifest("[.skipped[].source]"), R"(["usd/Toadstool.USD","z.blend"])");
  expectFailure("voxbake src/usd none", 0, "warning: src/usd: nothing was baked");
  expectFailure("voxbake src/usd none --strict", 1, "nothing was baked");
}

TEST_F(Bake, AFormatThatTheFirstReleasePassedOverNeverFailsItsBakes) {
  output(
      "cd src/a; assimp export toadstool.obj toadstool.fbx -ffbxa >/dev/null\n"
      "assimp export toadstool.obj toadstool.dae >/dev/null; cp toadstool.dae new.dae");
  write("src/broken.fbx", "; FBX 7.4.0 project file\n{");
  expectFailure("voxbake src out -r 8 --strict", 0, "broken.fbx");
  EXPECT_EQ(output("cd out; echo a/*"), "a/new.glb a/toadstool.glb");
  EXPECT_EQ(manifest("[.skipped[].source | select(test(\"toadstool\"))]"),
            R"(["a/toadstool.dae","a/toadstool.fbx"])");
  expectFailure("voxbake src other -r 8 --prefer obj,fbx", 1, "failed: broken.fbx");
  expectFailure("rm src/a/toadstool.obj; voxbake src out -r 8", 1, "failed: broken.fbx");
  write("src/walk.dae",
        R"(<COLLADA version="1.4.1"><library_visual_scenes><visual_scene id="s"><node/>
      </visual_scene></library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>)");
  expectFailure("rm src/broken.fbx; voxbake src out -r 8", 0,
                "skipped walk.dae: the scene has no faces");
}

TEST_F(Bake, PrunesTheOutputsOfSourcesThatAreGoneAndOnlyThose) {
  for (const std::string name : {"b/c/gone", "edited", "swapped", "broken"}) {
    write("src/" + name + ".obj", kTriangle);
  }
  output(
      "voxbake src out -r 8 --to stl; voxbake src out -r 8 --lods 1; voxbake src out -r 8\n"
      "echo mine >out/notes.glb; echo more >>out/edited.glb; echo 'v 1' >src/broken.obj\n"
      "rm -r src/b src/edited.obj src/swapped.obj; voxshape box --size 2,2,2 | mesh -o "
      "src/swapped.ply");
  run("voxbake src out -r 8");
  EXPECT_TRUE(std::filesystem::exists(path("out/b/c/gone.glb")));
  expectFailure("voxbake src out -r 8 --prune", 1,
                "edited.glb: its source is gone, but it was changed");
  EXPECT_EQ(output("cd out; LC_ALL=C ls . a | xargs"),
            ".: a broken.glb broken.stl broken_lod1.glb edited.glb manifest.json notes.glb "
            "swapped.glb a: toadstool.glb toadstool.stl toadstool_lod1.glb");
}

TEST_F(Bake, PrunesNothingBehindALinkThatIsDown) {
  output(
      "mv src/a mounted; ln -s ../mounted src/a; voxbake src out -r 8; mv mounted away; voxbake "
      "src out -r 8 -q --prune; test -e out/a/toadstool.glb");
}

TEST_F(Bake, TakesOverAFolderOfTheFirstRelease) {
  write(
      "out/.voxbake/0.json",
      R"({"source": "a/toadstool.obj", "outputs": ["a/toadstool.glb"], "voxels": 1, "digest": "0"})");
  write("out/.voxbake/1.json",
        R"({"source": "old.obj", "outputs": ["old.glb"], "voxels": 1, "digest": "0"})");
  write("out/.voxbake/2.json", R"({"source": "odd.obj", "outputs": ["../outside"]})");
  for (const char* name : {"outside", "out/old.glb", "out/a/toadstool.glb",
                           "out/.voxbake/build.ninja", "out/.voxbake/0.job"}) {
    write(name, "earlier");
  }
  write("out/.voxbake/3.json", R"({"source": "edited.obj", "outputs": ["edited.glb"]})");
  output("touch -d '-1 hour' out/old.glb out/.voxbake/3.json; echo mine >out/edited.glb");
  EXPECT_EQ(baked(), "a/toadstool.obj");
  EXPECT_EQ(output("ls out/.voxbake | xargs"), "journal-1 lock");
  expectFailure("voxbake src out -r 8 --prune", 0, "edited.glb: its source is gone, but");
  EXPECT_EQ(output("ls outside out | xargs"), "outside out: a edited.glb manifest.json");
}

TEST_F(Bake, NamesALinkThatLeadsNowhere) {
  expectFailure("ln -s ../share src/more; voxbake src out -r 8 --strict", 0,
                "skipped more: a link");
}

TEST_F(Bake, AFolderWithTheNameOfTheManifestFailsAlone) {
  expectFailure("cp -r src/a src/manifest.json; voxbake src out -r 8", 1, "1 of 2 assets failed");
  EXPECT_EQ(manifest(".assets[].source"), "a/toadstool.obj");
}

TEST_F(Bake, PrunesNothingForAnEmptySourceFolder) {
  baked();
  expectFailure("rm -r src/a; voxbake src out -r 8 --prune", 0, "nothing is pruned");
  EXPECT_EQ(output("ls out/a"), "toadstool.glb");
}

TEST_F(Bake, ADamagedVoxelFileFailsOnlyAFolderWithoutMeshes) {
  write("src/old.vox", "VOX and no more");
  expectFailure("voxbake src out -r 8 --strict", 0, "skipped old.vox: ");
  EXPECT_EQ(manifest("[.skipped[].source, .failures]"), R"(["old.vox",[]])");
  expectFailure("rm -r src/a; voxbake src out -r 8", 1, "failed: old.vox: ");
}

TEST_F(Bake, TakesNoVoxelFilesFromOtherOutputFolders) {
  output("cd src; for i in 1 2; do voxbake . A -r 8 --to vox; voxbake . B -r 8 --to qb; done");
  EXPECT_EQ(output("find src -name '*.vox' -o -name '*.qb' | sort | xargs"),
            "src/A/a/toadstool.vox src/B/a/toadstool.qb");
}

TEST_F(Bake, APictureThatFailsDoesNotFailACurrentAsset) {
  expectFailure(
      "voxbake src out -r 2000 --to svt; voxbake src out -r 2000 --to svt --report --timeout 0.001",
      0, "no picture");
  EXPECT_EQ(manifest(".assets | length"), "1");
}

TEST_F(Bake, ADamagedJournalCostsOnlyWorkAndNoResult) {
  write("src/b.obj", kTriangle);
  baked("-j 1");
  const std::string journal = read("out/.voxbake/journal-1");
  for (const std::size_t length :
       {std::size_t{0}, std::size_t{5}, journal.size() / 3, journal.size() - 1}) {
    write("out/.voxbake/journal-1", journal.substr(0, length));
    EXPECT_NE(baked(), "") << length;
    EXPECT_EQ(baked(), "") << length;
  }
}

TEST_F(Bake, PendingCommandsRunFromAnywhere) {
  for (const std::string name : {"it's a $b", "-c", "d\ne"}) {
    write("src/" + name + ".obj", kTriangle);
  }
  EXPECT_EQ(output("voxbake src out -r 8 --pending | tee jobs | wc -l; (cd /; bash -e) <jobs"),
            "4");
  EXPECT_EQ(baked(), "");
  EXPECT_EQ(manifest(".assets | length"), "4");
}

}  // namespace
}  // namespace voxpipe::test
