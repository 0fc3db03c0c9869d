#include <support/browser.h>

#include <fmt/core.h>
#include <unistd.h>

namespace hb_ns::tests
{
  std::string
  open_in_chromium(const TemporaryFolder &folder,
                   const std::string &page,
                   const std::string &flags)
  {
    const std::string command =
      fmt::format("cd '{}' && timeout 120 chromium --headless --disable-quic "
                  "--no-first-run --disable-sync "
                  "--disable-background-networking --disable-component-update "
                  "--user-data-dir=profile "
                  "--virtual-time-budget=2000 {} {} --dump-dom 'file://{}' > "
                  "elements.html 2> chromium.log",
                  folder.path(), flags, geteuid() == 0 ? "--no-sandbox" : "",
                  folder.write("visited.html", page));
    EXPECT_EQ(std::system(command.c_str()), 0) << read_file(folder.path("chromium.log"));
    return read_file(folder.path("elements.html"));
  }
} // namespace hb_ns::tests
