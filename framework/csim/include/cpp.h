// telsim's interface for CSIM models in C++, from C++98 on. See docs/csim.md.
// Each class holds only a handle: a process's stack is moved away while it waits, so no state can live there.
#ifndef TELSIM_CPP_H
#define TELSIM_CPP_H
#pragma GCC system_header

// These come first, since they declare `clock` and `terminate`, which are about to become macros.
#include <stdlib.h>
#include <ctime>
#include <exception>

#include "csim_shared.h"

// For the standard headers that come after this one and call std::terminate().
namespace std {
using ::csim_terminate;
}

CSIM_COMMON_WORD_DISTRIBUTIONS(CSIM_OF_DEFAULT_STREAM)

inline double prob() {
  return stream_prob(NIL);
}

inline long priority() {
  return csim_priority();
}

inline void reset() {
  csim_reset_all();
}

/// A handle to something that belongs to another object.
struct csim_borrowed {
  explicit csim_borrowed(csim_handle lent) : handle(lent) {}
  csim_handle handle;
};

/// Once it has been copied, both name the same thing, and neither deletes it.
class csim_object {
 public:
  csim_object(const csim_object& other) : csim_self(other.csim_self), csim_owns(other.csim_owns = false) {}
  csim_object& operator=(const csim_object& other) {
    if (csim_owns && csim_self != other.csim_self) {
      csim_destroy(csim_self);
    }
    csim_self = other.csim_self;
    csim_owns = other.csim_owns = false;
    return *this;
  }
  virtual ~csim_object() {
    if (csim_owns) {
      csim_destroy(csim_self);
    }
  }

  char* name() const { return csim_name(csim_self); }
  void set_name(const char* text) { csim_set_name(csim_self, text); }
  void reset() { csim_reset(csim_self); }

 protected:
  explicit csim_object(csim_handle made) : csim_self(made), csim_owns(true) {}
  explicit csim_object(csim_borrowed lent) : csim_self(lent.handle), csim_owns(false) {}

  csim_handle csim_self;
  mutable bool csim_owns;
};

/// The members of a set.
template <class Member>
class csim_members {
 public:
  csim_members(const csim_members& other)
      : members_(other.members_), size_(other.size_), owns_(other.owns_ = false) {}
  ~csim_members() {
    if (owns_) {
      for (long i = 0; i < size_; ++i) {
        delete members_[i];
      }
      delete[] members_;
    }
  }

  Member& operator[](long index) const {
    if (index < 0 || index >= size_) {
      csim_reject_index(size_ > 0 ? members_[0]->name() : "", size_, index);
    }
    return *members_[index];
  }

 protected:
  csim_members(const char* name, long size) : size_(size), owns_(true) {
    csim_check_size(name, size);
    members_ = new Member*[size]();
  }
  void csim_put_member(long index, Member* member) { members_[index] = member; }

 private:
  csim_members& operator=(const csim_members&);

  Member** members_;
  long size_;
  mutable bool owns_;
};

#include "cpp_resources.h"
#include "cpp_statistics.h"

#define CSIM_AS_METHOD(result, name, parameters, arguments) \
  result name parameters {                                  \
    return stream_##name(csim_self, CSIM_LIST arguments);   \
  }

class stream : public csim_object {
 public:
  stream() : csim_object(create_stream()) {}
  explicit stream(long seed) : csim_object(create_stream()) { reseed(seed); }

  void reseed(long seed) { ::reseed(csim_self, seed); }
  long state() const { return stream_state(csim_self); }
  double prob() { return stream_prob(csim_self); }
  double uniform01() { return stream_prob(csim_self); }
  CSIM_COMMON_WORD_DISTRIBUTIONS(CSIM_AS_METHOD)
  CSIM_DISTRIBUTIONS(CSIM_AS_METHOD)
};

static event event_list_empty((csim_borrowed(CSIM_EVENT_LIST_EMPTY)));
static event converged((csim_borrowed(CSIM_CONVERGED)));

#endif
