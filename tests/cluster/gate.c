// Preloaded into the ranks of a job, this makes them ask gate.py before each call on an unfinished file.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static int gate = -1;
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

// A gate that has been closed holds nobody.
__attribute__((constructor)) static void join(void) {
  const char* path = getenv("QPFORGE_TEST_GATE");
  if (path == NULL && getenv("SLURM_STEP_ID") == NULL) return;  // This process is not a rank.
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path != NULL ? path : "/run/gate");
  gate = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  if (connect(gate, (struct sockaddr*)&address, sizeof address) == 0) return;
  if (errno != ENOENT && errno != ECONNREFUSED) abort();
  close(gate);
  gate = -1;
}

static int is_watched(const char* path) {
  return gate >= 0 && strstr(path, ".partial") != NULL && strstr(path, ".lock") == NULL;
}

static int is_watched_file(int file) {
  char link[32];
  char path[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  return readlink(link, path, sizeof path - 1) > 0 && is_watched(path);
}

// Returns when the call may go on: with 0, or with an errno for fallocate to fail with.
static int ask(const char* call, long bytes) {
  char question[64];
  char answer = 0;
  pthread_mutex_lock(&one_at_a_time);
  send(gate, question, snprintf(question, sizeof question, "%s %ld", call, bytes), MSG_NOSIGNAL);
  while (recv(gate, &answer, 1, 0) < 0 && errno == EINTR) continue;
  pthread_mutex_unlock(&one_at_a_time);
  return answer;
}

// Asks again once the call has been made, so that a fault can also strike just after it.
static long done(long result) {
  if (result >= 0) ask("done", 0);
  return result;
}

#define REAL(call) ((__typeof__(&call))dlsym(RTLD_NEXT, #call))

// Data go through descriptors that only write or only read, and checkpoints and the header through one that does both.
static int keeps_records(int file) { return (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDWR; }

ssize_t pwrite(int file, const void* data, size_t bytes, off_t offset) {
  if (!is_watched_file(file)) return REAL(pwrite)(file, data, bytes, offset);
  const int is_record = keeps_records(file);
  ask(is_record ? "record" : "write", bytes);
  const ssize_t written = REAL(pwrite)(file, data, bytes, offset);
  return is_record ? done(written) : written;
}

// Reads are many and small, so one question covers several of them.
ssize_t pread(int file, void* data, size_t bytes, off_t offset) {
  static _Thread_local size_t unasked = 0;
  if (!keeps_records(file) && (unasked += bytes) >= 65536) {
    if (is_watched_file(file)) ask("read", unasked);
    unasked = 0;
  }
  return REAL(pread)(file, data, bytes, offset);
}

int fallocate(int file, int mode, off_t offset, off_t bytes) {
  if (is_watched_file(file) && (errno = ask("reserve", bytes)) != 0) return -1;
  return REAL(fallocate)(file, mode, offset, bytes);
}

int fsync(int file) {
  if (is_watched_file(file)) ask("sync", 0);
  return REAL(fsync)(file);
}

int ftruncate(int file, off_t bytes) {
  if (!is_watched_file(file)) return REAL(ftruncate)(file, bytes);
  ask("truncate", 0);
  return done(REAL(ftruncate)(file, bytes));
}

int rename(const char* from, const char* to) {
  if (!is_watched(from)) return REAL(rename)(from, to);
  const char* ending = strrchr(to, '.');
  ask(ending != NULL && strcmp(ending, ".partial") == 0 ? "restore" : "rename", 0);
  return done(REAL(rename)(from, to));
}

// MPI spins on this while it waits for a rank that is held or dead, which would take all of a small machine.
int sched_yield(void) { return usleep(1000); }
