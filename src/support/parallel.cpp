#include "support/parallel.h"

#ifndef MIGRATA_WITHOUT_R
#include <RcppParallel.h>
#endif
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace migrata {
namespace {

// True while this thread works for a loop that occupies every thread.
thread_local bool saturated = false;

// Each thread draws the next task from one counter, which balances uneven
// tasks and starts them in order.
class TaskQueue {
 public:
  TaskQueue(const Context& context, std::size_t tasks,
            const std::function<void(std::size_t)>& body)
      : context_(context), tasks_(tasks), body_(body), failed_task_(tasks) {}

  void work() {
    const bool outer = saturated;
    saturated = outer || tasks_ >= context_.threads();
    for (std::size_t task = next_++; task < tasks_; task = next_++) {
      try {
        context_.check();
        body_(task);
      } catch (...) {
        record_failure(task);
      }
    }
    saturated = outer;
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void record_failure(std::size_t task) {
    next_ = tasks_;
    const std::lock_guard<std::mutex> lock(mutex_);
    if (task < failed_task_) {
      failed_task_ = task;
      failure_ = std::current_exception();
    }
  }

  const Context& context_;
  const std::size_t tasks_;
  const std::function<void(std::size_t)>& body_;
  std::atomic<std::size_t> next_{0};
  std::mutex mutex_;
  std::size_t failed_task_;
  std::exception_ptr failure_;
};

// The tasks that a thread which cannot start would have had go to the others.
void work_on_new_threads(TaskQueue& queue, std::size_t threads) {
  std::vector<std::thread> others;
  others.reserve(threads);
  try {
    while (others.size() + 1 < threads) {
      others.emplace_back(&TaskQueue::work, &queue);
    }
  } catch (const std::system_error&) {
  }
  queue.work();
  for (std::thread& other : others) other.join();
}

#ifndef MIGRATA_WITHOUT_R
// A forked child inherits the pool's locks but none of its threads.
const pid_t kLoadedBy = getpid();

struct PoolWorker : RcppParallel::Worker {
  explicit PoolWorker(TaskQueue& tasks) : queue(tasks) {}
  void operator()(std::size_t /*begin*/, std::size_t /*end*/) override {
    queue.work();
  }
  TaskQueue& queue;
};
#endif

}  // namespace

void parallel_for(const Context& context, std::size_t tasks,
                  const std::function<void(std::size_t)>& body) {
  const std::size_t threads = std::min(context.threads(), tasks);
  if (threads <= 1 || saturated) {
    for (std::size_t task = 0; task < tasks; ++task) {
      context.check();
      body(task);
    }
    return;
  }
  TaskQueue queue(context, tasks, body);
#ifndef MIGRATA_WITHOUT_R
  if (getpid() == kLoadedBy) {
    PoolWorker worker(queue);
    RcppParallel::parallelFor(0, threads, worker, 1,
                              static_cast<int>(context.threads()));
    queue.rethrow();
    return;
  }
#endif
  work_on_new_threads(queue, threads);
  queue.rethrow();
}

void parallel_blocks(
    const Context& context, std::size_t items, std::size_t block,
    const std::function<void(std::size_t, std::size_t)>& body) {
  block = std::max<std::size_t>(block, 1);
  parallel_for(context, (items + block - 1) / block, [&](std::size_t task) {
    body(task * block, std::min(items, (task + 1) * block));
  });
}

}  // namespace migrata
