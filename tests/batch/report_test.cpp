#include <cstdlib>

#include "batch/baking.hpp"

namespace voxpipe::test {
namespace {

class Report : public Bake {
 protected:
  Report() {
    write("src/<img src=x onerror=alert(1)>.obj",
          "mtllib <script>.mtl\nusemtl m\n" + std::string(kTriangle));
    write("src/bad.obj", "v 1 <b>\n");
    write("src/hero.blend", "");
  }

  std::string statuses() const {
    return output("grep -o '</h2> <b>[^<]*' out/index.html | cut -c 10- | paste -sd '|'");
  }
};

TEST_F(Report, SaysWhatThisRunChanged) {
  const std::string bake = "voxbake src out -r 8 -q --report --cache store";
  run(bake);
  EXPECT_EQ(statuses(), "failed|new, baked|new, baked|skipped");
  run("echo >>src/a/toadstool.obj; " + bake);
  EXPECT_EQ(statuses(), "failed|unchanged|same result, baked|skipped");
  run("rm -r out; " + bake);
  EXPECT_EQ(statuses(), "failed|new, from the cache|new, from the cache|skipped");
  run("rm src/a/toadstool.obj; " + bake + " --prune --fill thin");
  EXPECT_EQ(statuses(), "failed|changed, baked|skipped|pruned");
}

TEST_F(Report, CountsWhatOtherProcessesBakedForIt) {
  output(
      "rm src/bad.obj; voxbake src out -r 8 -q; cp src/a/toadstool.obj src/a/z.obj\n"
      "voxbake src out -r 8 --pending | bash; voxbake src out -r 8 -q --report");
  EXPECT_EQ(statuses(), "unchanged|unchanged|new, baked|skipped");
  EXPECT_NE(read("out/index.html").find("> baked (1)"), std::string::npos);
}

TEST_F(Report, DrawsWhatWasBakedWithoutIt) {
  output("rm src/bad.obj");
  baked();
  EXPECT_EQ(baked("--report"), "");
  output(
      "grep toadstool.obj out/index.html | grep -o 'base64,[^\"]*' | cut -c 8- | base64 -d "
      ">shown.png\n"
      "voxelize src/a/toadstool.obj -r 8 | voxrender --size 160x160 | cmp - shown.png");
}

TEST_F(Report, WorksInABrowserAndKeepsNamesAsText) {
  if (std::getenv("VOXPIPE_CHROMIUM") == nullptr) GTEST_SKIP() << "VOXPIPE_CHROMIUM is not set";
  run("voxbake src out -r 8 --report");
  // The browser waits for the load event, and that for pictures that are not lazy; but for no
  // promise.
  write("driven.html", output("sed s/lazy/eager/g out/index.html") + R"(<script>onload = () => {
    const shown = () => cards.filter(card => card.offsetParent).map(card => card.querySelector('h2').textContent).join(',');
    const images = [...document.images], seen = [];
    seen.push(images.map(image => image.naturalWidth).join(','), document.scripts.length, shown());
    document.querySelector('[value=warned]').click();
    seen.push(shown());
    document.querySelector('[value=all]').click();
    form.words.value = 'TOAD obj';
    form.words.dispatchEvent(new Event('input', {bubbles: true}));
    seen.push(shown(), form.shown.value);
    document.body.textContent = 'SEEN ' + seen.join('|') + ' END';
  }</script>)");
  const Outcome page = run(R"([ $(id -u) != 0 ] || as_root=--no-sandbox
    HOME=$PWD timeout 120 "$VOXPIPE_CHROMIUM" --headless --disable-gpu --disable-quic --no-first-run $as_root \
      --disable-background-networking --disable-component-update --disable-sync --user-data-dir=profile \
      --virtual-time-budget=5000 --dump-dom "file://$PWD/driven.html" | grep -o 'SEEN .* END')");
  const std::string odd = "&lt;img src=x onerror=alert(1)&gt;.obj";
  EXPECT_EQ(page.out, "SEEN 160,160|2|bad.obj," + odd + ",a/toadstool.obj,hero.blend|" + odd +
                          "|a/toadstool.obj|1 shown END\n")
      << page.err;
}

}  // namespace
}  // namespace voxpipe::test
