#pragma once

#include <unistd.h>

#include <mutex>

#include "library/in_memory_rows.hpp"
#include "python/gil.hpp"

namespace qpforge::detail::python {

/// A recipe's rows, for all threads of a process and of its forked children.
class SharedRows {
 public:
  /// The caller must have released the GIL.
  explicit SharedRows(families::ResolvedRecipe recipe)
      : recipe_(std::move(recipe)), facts_(workspace_->get_or_make_rows(recipe_).facts()) {}
  SharedRows(const SharedRows&) = delete;
  SharedRows& operator=(const SharedRows&) = delete;
  ~SharedRows() { abandon_if_forked_while_locked(); }

  const assembly::InstanceFacts& facts() const { return facts_; }

  /// Runs `work` under a lock, since threads share the scratch space. The caller must hold the GIL, and `work` runs
  /// without it.
  void run_locked(const std::function<void(library::InMemoryRows&)>& work) {
    abandon_if_forked_while_locked();
    if (!workspace_) workspace_ = std::make_unique<Workspace>();
    Workspace& workspace = *workspace_;
    const ReleasedGil released;
    const std::scoped_lock lock(workspace.mutex);
    workspace.signals = {};
    work(workspace.get_or_make_rows(recipe_));
  }

 private:
  struct Workspace {
    library::InMemoryRows& get_or_make_rows(const families::ResolvedRecipe& recipe) {
      return rows ? *rows : rows.emplace(assembly::SizedFamily(recipe), [this] { signals.throw_if_raised(); });
    }

    std::mutex mutex;
    Signals signals;
    std::optional<library::InMemoryRows> rows;
  };

  /// A fork while another thread is in run_locked() leaves the child a lock that nobody releases, and scratch space
  /// that is half changed and unsafe even to free. Such a child abandons both and starts anew. A fork cannot wait for
  /// the lock instead: it holds the GIL, which the other thread takes to look for signals.
  void abandon_if_forked_while_locked() {
    if (const pid_t self = getpid(); std::exchange(process_, self) == self || !workspace_) return;
    if (const std::unique_lock lock(workspace_->mutex, std::try_to_lock); lock.owns_lock()) return;
    [[maybe_unused]] const Workspace* const abandoned = workspace_.release();
  }

  families::ResolvedRecipe recipe_;
  pid_t process_ = getpid();
  std::unique_ptr<Workspace> workspace_ = std::make_unique<Workspace>();
  /// The first workspace holds the facts, and run_locked() never changes them, so they stay valid if it is abandoned.
  const assembly::InstanceFacts& facts_;
};

}  // namespace qpforge::detail::python
