#include <telsim/study/store.hpp>

#include <link.h>

#include <deque>
#include <filesystem>
#include <map>

#include <fmt/format.h>

#include <telsim/experiment/bytes.hpp>
#include <telsim/io/installation.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/io/text.hpp>
#include <telsim/kernel/hash.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t any_size = std::size_t{1} << 40;

/// The hash of the program's notes, among which the linker puts a hash of the whole program. It tells
/// apart builds of one version, such as two with different native blocks.
std::uint64_t build_id() {
  std::uint64_t hash = stable_hash("");
  const auto visit = [](dl_phdr_info* program, std::size_t, void* result) {
    for (int i = 0; i < program->dlpi_phnum; ++i) {
      if (const auto& part = program->dlpi_phdr[i]; part.p_type == PT_NOTE) {
        auto& sum = *static_cast<std::uint64_t*>(result);
        sum = stable_hash({reinterpret_cast<const char*>(program->dlpi_addr + part.p_vaddr), part.p_memsz},
                          sum);
      }
    }
    return 1;  // The program comes first, and its libraries are of no interest.
  };
  dl_iterate_phdr(visit, &hash);
  return hash;
}

void claim(const std::string& folder, std::uint64_t fingerprint, const std::string& description) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw OutputError{fmt::format("--out {}: cannot make this folder: {}", folder, error.message())};
  }
  const std::string path = folder + "/store.txt";
  const std::string spec = fmt::format("spec and settings {:016x}\n", fingerprint);
  const std::string program = fmt::format("telsim {}, build {:016x}\n", version(), build_id());
  if (!std::filesystem::exists(path)) {
    replace_file(path, spec + program + description + "\n");
    return;
  }
  const std::string earlier = decode_text(read_bytes(path, any_size), path);
  if (!earlier.starts_with(spec + program)) {
    throw InputError{
        fmt::format("--out {}: it holds runs {} (see {}); name another folder, or remove this one", folder,
                    earlier.starts_with(spec) ? "from another build of the program"
                                              : "of another spec, or with other settings",
                    path)};
  }
}

class Store final : public Workers {
 public:
  Store(Workers& workers, std::string folder) : workers_{workers}, folder_{std::move(folder)} {}

  std::size_t capacity() const override { return workers_.capacity(); }
  void cancel(std::uint64_t ticket) override { workers_.cancel(ticket); }
  double partly_done() const override { return workers_.partly_done(); }

  void start(std::uint64_t ticket, std::string request) override {
    if (std::optional<std::string> result = read(request)) {
      known_.push_back({ticket, std::move(*result)});
    } else {
      requests_[ticket] = request;
      workers_.start(ticket, std::move(request));
    }
  }

  std::optional<Reply> wait(std::chrono::microseconds patience) override {
    std::optional<Reply> reply = workers_.wait(known_.empty() ? patience : patience.zero());
    if (reply) {
      std::string request = requests_.extract(reply->ticket).mapped();
      if (!reply->failure) {
        const std::uint64_t checksum = stable_hash(reply->result);
        ByteWriter record;
        record(request, reply->result, checksum);
        replace_file(path_of(request), record.bytes);
      }
    } else if (!known_.empty()) {
      reply = std::move(known_.front());
      known_.pop_front();
    }
    return reply;
  }

 private:
  std::string path_of(const std::string& request) const {
    return fmt::format("{}/{:016x}.run", folder_, stable_hash(request));
  }

  /// A record that is missing or damaged is simulated anew.
  std::optional<std::string> read(const std::string& request) const {
    std::string stored_request;
    std::string result;
    std::uint64_t checksum = 0;
    try {
      ByteReader{read_bytes(path_of(request), any_size)}(stored_request, result, checksum);
    } catch (const Error&) {
      return std::nullopt;
    }
    return stored_request == request && checksum == stable_hash(result) ? std::optional{result}
                                                                        : std::nullopt;
  }

  Workers& workers_;
  std::string folder_;
  std::map<std::uint64_t, std::string> requests_;
  std::deque<Reply> known_;
};

}  // namespace

std::unique_ptr<Workers> make_store(Workers& workers, const std::string& folder, std::uint64_t fingerprint,
                                    const std::string& description) {
  claim(folder, fingerprint, description);
  return std::make_unique<Store>(workers, folder);
}

}  // namespace telsim::detail
