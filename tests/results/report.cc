#include "result_case.h"

#include <hb_ns/base/text/text.h>

#include <support/browser.h>

#include <filesystem>

using namespace hb_ns;

namespace
{
  /// Uses the page as a reader would, and leaves what it saw in the title.
  constexpr const char *visitor = R"js(<script>
    window.requestAnimationFrame = action => setTimeout(action);
    const view = document.getElementById('view');
    const picture = () => view.toDataURL();
    const seen = [`${Object.keys(Chart.instances).length} plots`,
                  `legend ${Chart.instances[0].legend.legendItems[0].text.length}`];
    let before = picture();
    document.getElementById('field').value = 'Pressure';
    document.getElementById('field').dispatchEvent(new Event('change'));
    if (picture() !== before) seen.push('recoloured');
    before = picture();
    const box = view.getBoundingClientRect();
    for (const [type, x] of [['mousedown', 200], ['mousemove', 300]])
      view.dispatchEvent(new MouseEvent(type, {bubbles: true, clientX: box.left + x, clientY: box.top + 200}));
    setTimeout(() => {
      if (picture() !== before) seen.push('rotated');
      document.title = seen.join(', ');
    }, 100);
  </script>)js";
} // namespace

TEST(Report, WorksInABrowserAndKeepsNamesAsText)
{
  SKIP_WITHOUT_BROWSER();
  tests::ResultCase pipe;
  pipe.mesh.faces[0].name = "<b>&\"x";
  pipe.set_plug_flow();
  pipe.log.warn("</script><b>bold</b>");
  pipe.write();
  const std::string page = tests::read_file(pipe.output("report.html"));

  for (const char *graphics : {"--use-angle=swiftshader --enable-unsafe-swiftshader",
                               "--disable-gpu --disable-3d-apis"})
    {
      const std::string elements =
        tests::open_in_chromium(pipe.folder, page + visitor, graphics);
      for (const char *part : {"<title>5 plots, legend 6, recoloured, rotated</title>",
                               "<td>&lt;b&gt;&amp;\"x</td>",
                               "<li>&lt;/script&gt;&lt;b&gt;bold&lt;/b&gt;</li>",
                               // 100 dyn/cm^2 in mmHg
                               "<td>0.07501</td>"})
        EXPECT_TRUE(contains(elements, part)) << part << " is missing with " << graphics;
    }
}

TEST(Report, StaysUnder15MegabytesForAHugeWall)
{
  tests::ResultCase pipe;
  pipe.mesh = tests::block_pipe(1, 2000, 1, 25'000);
  pipe.set_flow(
    [](const Point &p, unsigned int) -> std::array<Complex, 4> {
      return {0, 0, 1, 1 + p[2]};
    },
    1);
  pipe.write("Frames per period = 0");
  EXPECT_LT(std::filesystem::file_size(pipe.output("report.html")), 15'000'000U);
  EXPECT_GT(std::filesystem::file_size(pipe.output("report.html")), 3'000'000U);
}
