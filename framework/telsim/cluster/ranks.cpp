#include <telsim/cluster/ranks.hpp>

#include <map>

#include <telsim/experiment/bytes.hpp>
#include <telsim/study/runner.hpp>

namespace telsim::detail {
namespace {

// MPI's own waiting spins, which would take a core from the runs.
constexpr std::chrono::microseconds poll_interval{500};

struct Note {
  enum class Kind : std::uint8_t { start, cancel, dismiss, result, bad_input, overload, failure };

  Kind kind;
  std::uint64_t ticket;
  std::string content;

  friend void transfer(auto& bytes, Note& note) { bytes(note.kind, note.ticket, note.content); }
};

using enum Note::Kind;

Note to_note(Reply reply) {
  if (!reply.failure) {
    return {result, reply.ticket, std::move(reply.result)};
  }
  const Note::Kind kind = is_a<InputError>(reply.failure)      ? bad_input
                          : is_a<OverloadError>(reply.failure) ? overload
                                                               : failure;
  return {kind, reply.ticket, text_of(reply.failure)};
}

Reply to_reply(Note note) {
  switch (note.kind) {
    case result:
      return {note.ticket, std::move(note.content)};
    case bad_input:
      return {note.ticket, "", std::make_exception_ptr(InputError{note.content})};
    case overload:
      return {note.ticket, "", std::make_exception_ptr(OverloadError{note.content})};
    default:
      return {note.ticket, "", std::make_exception_ptr(RunError{note.content})};
  }
}

class Ranks final : public Workers {
 public:
  Ranks(int ranks, std::size_t threads, const TaskHandler& handler)
      : threads_{threads}, own_{make_threads(threads, handler)}, busy_(ranks) {}

  ~Ranks() override {
    for (const auto& [ticket, rank] : rank_of_) {
      cancel(ticket);
    }
    while (!rank_of_.empty()) {
      wait(poll_interval);
    }
    for (int rank = 1; rank < std::ssize(busy_); ++rank) {
      post_->send(rank, to_bytes(Note{dismiss}));
    }
  }

  std::size_t capacity() const override { return threads_ * busy_.size(); }
  double partly_done() const override { return own_->partly_done(); }

  void start(std::uint64_t ticket, std::string request) override {
    // From the back, so that the first rank, which has the others to see to, is the last to get work.
    const auto idlest = std::min_element(busy_.rbegin(), busy_.rend());
    const auto rank = static_cast<int>(busy_.rend() - idlest - 1);
    ++*idlest;
    rank_of_[ticket] = rank;
    if (rank == 0) {
      own_->start(ticket, std::move(request));
    } else {
      post_->send(rank, to_bytes(Note{Note::Kind::start, ticket, std::move(request)}));
    }
  }

  void cancel(std::uint64_t ticket) override {
    if (const auto found = rank_of_.find(ticket); found != rank_of_.end() && found->second != 0) {
      post_->send(found->second, to_bytes(Note{Note::Kind::cancel, ticket}));
    } else {
      own_->cancel(ticket);
    }
  }

  std::optional<Reply> wait(std::chrono::microseconds patience) override {
    do {
      const std::optional<Letter> letter = post_->receive();
      std::optional<Reply> reply =
          letter ? to_reply(from_bytes<Note>(letter->bytes)) : own_->wait(std::min(patience, poll_interval));
      if (reply) {
        --busy_[rank_of_.extract(reply->ticket).mapped()];
        return reply;
      }
      patience -= poll_interval;
    } while (patience.count() > 0);
    return std::nullopt;
  }

 private:
  std::unique_ptr<Post> post_ = open_post();
  std::size_t threads_;
  std::unique_ptr<Workers> own_;
  std::vector<std::size_t> busy_;
  std::map<std::uint64_t, int> rank_of_;
};

}  // namespace

std::unique_ptr<Workers> lead_ranks(int ranks, std::size_t threads, const TaskHandler& handler) {
  return std::make_unique<Ranks>(ranks, threads, handler);
}

void serve_as_rank(std::size_t threads, const TaskHandler& handler) {
  const std::unique_ptr<Post> post = open_post();
  const std::unique_ptr<Workers> workers = make_threads(threads, handler);
  // The first rank would wait for ever for one that only failed, so a failure here ends the whole job.
  [&]() noexcept {
    for (;;) {
      if (const std::optional<Letter> letter = post->receive()) {
        Note note = from_bytes<Note>(letter->bytes);
        if (note.kind == dismiss) {
          return;
        }
        if (note.kind == cancel) {
          workers->cancel(note.ticket);
        } else {
          workers->start(note.ticket, std::move(note.content));
        }
      } else if (std::optional<Reply> reply = workers->wait(poll_interval)) {
        post->send(0, to_bytes(to_note(std::move(*reply))));
      }
    }
  }();
}

}  // namespace telsim::detail
