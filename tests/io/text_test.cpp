#include <telsim/io/text.hpp>

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <random>

#include <support/catch.hpp>
#include <support/temp_folder.hpp>
#include <telsim/io/escape.hpp>
#include <telsim/io/letters.hpp>
#include <telsim/io/nearest.hpp>
#include <telsim/io/output_file.hpp>

using namespace telsim;
using namespace telsim::detail;
using namespace std::string_literals;

namespace {

template <class Text>
std::string bytes_of(const Text& text, bool big_endian) {
  constexpr int width = sizeof text[0];
  std::string bytes;
  for (const char32_t unit : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

/// The textbook table for the distance with swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.size()][b.size()];
}

}  // namespace

TEST_CASE("every encoding gives the same text, however it is cut into pieces") {
  const std::string clean = "name: Växjö €\nsign: 📞\n";
  std::vector<std::string> forms = {clean, "\xEF\xBB\xBFname: Växjö €\r\nsign: 📞\r"};
  for (const bool big_endian : {false, true}) {
    forms.push_back(bytes_of(u"\uFEFFname: Växjö €\r\nsign: 📞\r\n"s, big_endian));
    forms.push_back(bytes_of(u"name: Växjö €\nsign: 📞\n"s, big_endian));
    forms.push_back(bytes_of(U"\uFEFFname: Växjö €\nsign: 📞\n"s, big_endian));
  }
  for (const std::string& bytes : forms) {
    CHECK(decode_text(bytes, "f") == clean);
    TextDecoder decoder(bytes, "f");
    std::string text;
    for (const char byte : bytes) {
      decoder.decode({&byte, 1}, text);
    }
    decoder.finish(text);
    CHECK(text == clean);
  }
  CHECK(decode_text("V\xE4xj\xF6 \x80 \x84Gru\xDF\x93 \xE5", "f") == "Växjö € „Gruß“ å");
  CHECK(decode_text("", "f").empty());
  CHECK(display_width(clean) == 23);
}

TEST_CASE("letters get their usual spelling, and fold in any alphabet") {
  CHECK(usual_spelling("Va\u0308xjo\u0308 5\u00a0ms") == "V\u00e4xj\u00f6 5 ms");
  CHECK(usual_spelling("e\u0323\u0302 \u0438\u0306 \u304b\u3099") == "\u1ec7 \u0439 \u304c");
  CHECK(usual_spelling("\u1112\u1161\u11ab\u1100\u1173") == "\ud55c\uadf8");
  CHECK(usual_spelling("\u0308q\u0308") == "\u0308q\u0308");
  CHECK(usual_spelling("e\u0302\u0323 \u0627\u0653 \u212b") == "\u1ec7 \u0622 \u00c5");
  CHECK(fold_case("TID Å Ł Д Δ ×") == "tid å ł д δ ×");
}

TEST_CASE("a heap of accents on one letter is left as it is") {
  std::string heap = "a";
  for (int i = 0; i < 100'000; ++i) {
    heap += "\u0302\u0323";
  }
  CHECK(usual_spelling(heap) == heap);
}

TEST_CASE("wide characters take two columns, and accents none") {
  CHECK(display_width("交換機 A") == 8);
  CHECK(display_width("q\u0308─│▶") == 4);
}

TEST_CASE("binary data is refused with its place") {
  CHECK_THROWS_WITH(decode_text("one\ntwo and three\0"s, "f"), Contains("f:2: this is binary data"));
  CHECK_THROWS_WITH(decode_text("PK\3\4abc", "f"), Contains("workbook"));
  CHECK_THROWS_WITH(decode_text("\xFF\xFEx\0y"s, "f"), Contains("middle of a character"));
  CHECK_THROWS_WITH(decode_text("\xFF\xFE\0\xD8x\0"s, "f"), Contains("not valid UTF-16"));
}

TEST_CASE("read_bytes reads files and pipes, and says why it cannot") {
  const support::TempFolder folder;
  const std::string content(200'000, 'x');
  const std::string path = folder.write("a", content);
  CHECK(read_bytes(path, 200'000) == content);
  CHECK_THROWS_WITH(read_bytes(path, 199'999), Contains("limit of 199999 bytes"));
  CHECK_THROWS_WITH(read_bytes(folder.path("b"), 9), Contains("b: no such file"));
  CHECK_THROWS_WITH(read_bytes(folder.path(""), 9), Contains("is a folder"));

  std::array<int, 2> ends{};
  REQUIRE(::pipe(ends.data()) == 0);
  replace_file("/dev/fd/" + std::to_string(ends[1]), "piped");
  ::close(ends[1]);
  CHECK(read_bytes("/dev/fd/" + std::to_string(ends[0]), 9) == "piped");
  ::close(ends[0]);
}

TEST_CASE("a slip gets the nearest name, and anything else the list") {
  CHECK(suggest("idel", {"Busy", "Idle"}) == "did you mean 'Idle'?");
  CHECK(suggest("ringing", {"Ringin", "RINGING"}) == "did you mean 'RINGING'?");
  CHECK(suggest("x", {"a", "b", "c"}) == "choose from a, b, c");
  CHECK(suggest("x", {"1", "2", "3", "4", "5", "6", "7", "8", "9"}) ==
        "choose from 1, 2, 3, 4, 5, 6, 7, 8, 9");

  // A longer list is cut, and has the likeliest first.
  std::vector<std::string> metrics;
  metrics.reserve(31);
  for (int i = 0; i < 30; ++i) {
    metrics.push_back("RP" + std::to_string(i));
  }
  metrics.emplace_back("trunks.blocking");
  CHECK_THAT(suggest("blocked", metrics),
             Catch::StartsWith("choose from trunks.blocking, ") && Catch::EndsWith(", and 7 more"));
  CHECK(suggest("x", {}) == "there are none");

  std::vector<std::string> many(100'000);
  for (std::size_t i = 0; i < many.size(); ++i) {
    many[i] = "node" + std::to_string(i);
  }
  CHECK(nearest_name("ndoe76543", many) == "node76543");
}

TEST_CASE("nearness agrees with the table of edit distances") {
  std::mt19937 random(1);
  const auto word = [&] {
    std::string text(3 + random() % 8, ' ');
    for (char& letter : text) {
      letter = "abc"[random() % 3];
    }
    return text;
  };
  for (int i = 0; i < 3000; ++i) {
    const std::string a = word();
    const std::string b = word();
    const bool near = edit_distance(a, b) <= std::max(a.size(), b.size()) / 3;
    REQUIRE(nearest_name(a, {b}) == (near ? b : ""));
  }
}

TEST_CASE("text stays text") {
  CHECK(json_string("a\"\\\n\1å</script>\xFF") == "\"a\\\"\\\\\\n\\u0001å\\u003c/script>\uFFFD\"");
  CHECK(xml_text("<a b=\"c\">&'\n\1å") == "&lt;a b=&quot;c&quot;&gt;&amp;&#39;&#10;\uFFFDå");
  CHECK(csv_field("A.CP") == "A.CP");
  CHECK(csv_field("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_field("=1+1") == "'=1+1");
  CHECK(csv_field("@a,b") == "\"'@a,b\"");
  CHECK(json_number(0.1) == "0.1");
  CHECK(json_number(0.1 + 0.2) == "0.30000000000000004");
  CHECK(json_number(-1e14) == "-100000000000000");
  CHECK(json_number(1e300) == "1e+300");
  CHECK(json_number(NAN) == "null");
  CHECK(json_number(-HUGE_VAL) == "null");
}

TEST_CASE("a file is replaced only by commit, and keeps its permissions and links") {
  const support::TempFolder folder;
  const std::string path = folder.write("result", "old");
  REQUIRE(::chmod(path.c_str(), 0640) == 0);
  std::filesystem::create_symlink("result", folder.path("link"));
  const std::string content(200'000, 'n');
  {
    OutputFile abandoned(path);
    abandoned.stream() << content << std::flush;
  }
  CHECK(read_bytes(path, 9) == "old");
  CHECK(folder.entries() == 2);

  replace_file(folder.path("link"), content);
  CHECK(read_bytes(path, content.size()) == content);
  CHECK(std::filesystem::status(path).permissions() == std::filesystem::perms{0640});
  CHECK(std::filesystem::is_symlink(folder.path("link")));
  CHECK(folder.entries() == 2);
}

TEST_CASE("a failed write names the path and the cause, and leaves the earlier file") {
  const support::TempFolder folder;
  CHECK_THROWS_WITH(replace_file(folder.path("no/a"), ""), Contains("no/a: cannot be written: its folder"));
  CHECK_THROWS_WITH(replace_file(folder.path(""), ""), Contains("it is a folder"));

  // A limit on file size stands in for a full disk.
  const std::string path = folder.write("result", "old");
  rlimit usual{};
  REQUIRE(::getrlimit(RLIMIT_FSIZE, &usual) == 0);
  const rlimit small{1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  int failures = 0;
  {
    OutputFile file(path);
    ::setrlimit(RLIMIT_FSIZE, &small);
    try {
      file.stream() << std::string(200'000, 'n');
    } catch (const OutputError&) {
      ++failures;
    }
    ::setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    CHECK_THROWS_WITH(file.commit(), Contains("result: cannot be written: File too large"));
  }
  CHECK(failures == 1);
  CHECK(read_bytes(path, 9) == "old");
  CHECK(folder.entries() == 1);
}
