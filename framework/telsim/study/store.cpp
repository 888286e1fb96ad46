#include <telsim/study/store.hpp>

#include <link.h>

#include <deque>
#include <filesystem>
#include <map>
#include <sstream>

#include <fmt/format.h>

#include <telsim/experiment/bytes.hpp>
#include <telsim/io/installation.hpp>
#include <telsim/io/output_file.hpp>
#include <telsim/io/plain_text.hpp>
#include <telsim/io/text.hpp>
#include <telsim/kernel/hash.hpp>
#include <telsim/study/store_format.hpp>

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

/// What store.txt says.
struct Label {
  std::string spec;
  std::string program;  ///< "telsim 0.1.0, build ..."
  int format = 1;
};

Label claim(const StoreOptions& options, const Label& own) {
  const std::string& folder = options.folder;
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw OutputError{fmt::format("--out {}: cannot make this folder: {}", folder, error.message())};
  }
  const std::string path = folder + "/store.txt";
  if (!std::filesystem::exists(path)) {
    replace_file(
        path, fmt::format("{}\n{}\nformat {}\n{}\n", own.spec, own.program, own.format, options.description));
    return own;
  }
  std::istringstream lines{decode_text(read_bytes(path, any_size), path)};
  Label label;
  std::getline(std::getline(lines, label.spec), label.program);
  if (std::string word; !(lines >> word && word == "format" && lines >> label.format)) {
    label.format = 1;
  }
  if (label.format < 1 || label.format > store_format) {
    throw InputError{
        fmt::format("--out {}: it is in format {}, and this version reads formats 1 to {}; use the "
                    "version that {} names, or a later one",
                    folder, label.format, store_format, path)};
  }
  if (label.spec != own.spec) {
    throw InputError{
        fmt::format("--out {}: it holds runs of another spec, or with other settings (see {}); name "
                    "another folder, or remove this one",
                    folder, path)};
  }
  return label;
}

struct Record {
  std::string request;
  std::string result;
};

/// Nothing if it is missing or damaged.
std::optional<Record> read_record(const std::string& path) {
  Record record;
  std::uint64_t checksum = 0;
  try {
    ByteReader{read_bytes(path, any_size)}(record.request, record.result, checksum);
  } catch (const Error&) {
    return std::nullopt;
  }
  return checksum == stable_hash(record.result) ? std::optional{std::move(record)} : std::nullopt;
}

class Store final : public Workers {
 public:
  Store(Workers& workers, Shelf& shelf, const StoreOptions& options)
      : workers_{workers}, shelf_{shelf}, folder_{options.folder} {
    const Label own{fmt::format("spec and settings {:016x}", options.fingerprint),
                    fmt::format("telsim {}, build {:016x}", version(), build_id()), store_format};
    label_ = claim(options, own);
    if (label_.program == own.program) {
      refusal_ = "";
    } else {
      options.note(fmt::format("--out {}: its runs were made by {}, and are reported as stored (format {})",
                               folder_, printable(label_.program), label_.format));
    }
  }

  std::size_t capacity() const override { return workers_.capacity(); }
  void cancel(std::uint64_t ticket) override { workers_.cancel(ticket); }
  double partly_done() const override { return workers_.partly_done(); }

  void start(std::uint64_t ticket, std::string request) override {
    if (std::optional<std::string> result = find(request)) {
      known_.push_back({ticket, std::move(*result)});
    } else if (Request{request}.task.kind != Task::Kind::follow_up && !refusal().empty()) {
      // As a reply, since a run that is started ahead of need may never be needed.
      known_.push_back({ticket, {}, std::make_exception_ptr(InputError{refusal()})});
    } else {
      requests_[ticket] = request;
      workers_.start(ticket, std::move(request));
    }
  }

  std::optional<Reply> wait(std::chrono::microseconds patience) override {
    std::optional<Reply> reply = workers_.wait(known_.empty() ? patience : patience.zero());
    if (reply) {
      keep(*reply);
    } else if (!known_.empty()) {
      reply = std::move(known_.front());
      known_.pop_front();
    }
    return reply;
  }

 private:
  /// Formats differ in their names, so that no version takes a later one's run for its own.
  std::string path_of(const std::string& request, int format) const {
    return fmt::format("{}/{:016x}{}.run", folder_, stable_hash(request),
                       format == 1 ? "" : fmt::format(".{}", format));
  }

  std::string migrated(const std::string& request, std::string result, int format) const {
    const Request asked{request};
    return migrate(shelf_.load(asked.point)->spec.model(), asked.task, std::move(result), format,
                   label_.format);
  }

  std::optional<std::string> find(const std::string& request) const {
    for (int format = label_.format; format <= store_format; ++format) {
      if (std::optional<Record> record = read_record(path_of(request, format));
          record && record->request == request) {
        return migrated(request, std::move(record->result), format);
      }
    }
    return std::nullopt;
  }

  void keep(Reply& reply) {
    std::string request = requests_.extract(reply.ticket).mapped();
    if (reply.failure) {
      return;
    }
    if (refusal_ == "") {
      const std::uint64_t checksum = stable_hash(reply.result);
      ByteWriter record;
      record(request, reply.result, checksum);
      replace_file(path_of(request, store_format), record.bytes);
    }
    reply.result = migrated(request, std::move(reply.result), store_format);
  }

  /// The stored run to simulate again: the first replication of a point that still loads, or else a pilot.
  std::optional<std::string> choose_witness() const {
    std::map<std::tuple<Task::Kind, std::uint64_t, std::string>, std::string> requests;
    for (const auto& entry : std::filesystem::directory_iterator{folder_}) {
      const auto record = entry.path().extension() == ".run" ? read_record(entry.path()) : std::nullopt;
      if (record && entry.path().filename() ==
                        std::filesystem::path{path_of(record->request, label_.format)}.filename()) {
        const Task task = Request{record->request}.task;
        requests[{task.kind, task.number, record->request}] = record->request;
      }
    }
    for (const auto& [order, request] : requests) {
      try {
        if (const Request asked{request}; shelf_.load(asked.point)->fingerprint == asked.fingerprint) {
          return request;
        }
      } catch (const InputError&) {
        // It names another spec, which may be gone.
      }
    }
    return std::nullopt;
  }

  std::string change_in(const std::string& request) {
    // Follow-ups may be under way, and take up the workers.
    const auto collect = [&] {
      for (;;) {
        if (std::optional<Reply> reply = workers_.wait(std::chrono::milliseconds{100})) {
          return std::move(*reply);
        }
      }
    };
    while (!requests_.empty()) {
      keep(known_.emplace_back(collect()));
    }
    workers_.start(0, request);
    const Reply fresh = collect();
    if (fresh.failure) {
      return "it now fails";
    }
    const Request asked{request};
    return describe_change(shelf_.load(asked.point)->spec.model(), asked.task, find(request).value_or(""),
                           migrated(request, fresh.result, store_format));
  }

  /// Why no run may be added; empty if one may.
  const std::string& refusal() {
    if (!refusal_) {
      const std::optional<std::string> witness = choose_witness();
      const std::string change = witness ? change_in(*witness) : "";
      refusal_ =
          change.empty()
              ? ""
              : fmt::format(
                    "--out {}: this command needs more runs than {} stored, and none can be added, since "
                    "a stored run comes out differently now: {}. The store is left as it is. Ask only "
                    "for what it holds (see {}/store.txt), or name another folder",
                    folder_, printable(label_.program), change, folder_);
    }
    return *refusal_;
  }

  Workers& workers_;
  Shelf& shelf_;
  std::string folder_;
  Label label_;
  std::optional<std::string> refusal_;  // Not known until a run is missing.
  std::map<std::uint64_t, std::string> requests_;
  std::deque<Reply> known_;
};

}  // namespace

std::unique_ptr<Workers> make_store(Workers& workers, Shelf& shelf, const StoreOptions& options) {
  return std::make_unique<Store>(workers, shelf, options);
}

}  // namespace telsim::detail
