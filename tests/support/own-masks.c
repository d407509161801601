/* Preloaded beside umockdev. Debian 12's version blocks all signals around its locks, but saves
 * each thread's mask in one shared variable. So a thread can get the mask of GLib's worker, which
 * blocks everything, and the process then never sees SIGTERM. This gives each thread its own back.
 * Later versions have the fix: https://github.com/martinpitt/umockdev/pull/253. */

#include <dlfcn.h>
#include <link.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>

typedef int (*MaskFunc)(int how, const sigset_t *mask, sigset_t *old);

/* Where umockdev's code lies. */
static uintptr_t code_start;
static uintptr_t code_end;

static int
note_code(struct dl_phdr_info *library, size_t size, void *unused)
{
  for (int i = 0; strstr(library->dlpi_name, "libumockdev-preload") && i < library->dlpi_phnum; i++)
    if (library->dlpi_phdr[i].p_type == PT_LOAD && library->dlpi_phdr[i].p_flags & PF_X) {
      code_start = library->dlpi_addr + library->dlpi_phdr[i].p_vaddr;
      code_end = code_start + library->dlpi_phdr[i].p_memsz;
    }
  return 0;
}

static MaskFunc
find_next(void)
{
  static MaskFunc next;

  if (!next)
    *(void **)&next = dlsym(RTLD_NEXT, "pthread_sigmask");
  return next;
}

__attribute__((constructor)) static void
start(void)
{
  find_next();
  dl_iterate_phdr(note_code, NULL);
}

int
pthread_sigmask(int how, const sigset_t *newmask, sigset_t *oldmask)
{
  static _Thread_local sigset_t own __attribute__((tls_model("initial-exec")));
  static _Thread_local unsigned depth __attribute__((tls_model("initial-exec")));
  uintptr_t caller = (uintptr_t)__builtin_return_address(0);

  if (caller < code_start || caller >= code_end)
    return find_next()(how, newmask, oldmask);
  if (!oldmask) {
    depth -= depth > 0 ? 1 : 0;
    return depth == 0 ? find_next()(SIG_SETMASK, &own, NULL) : 0;
  }

  /* It is counted once signals are blocked, so that no handler can come in between. */
  int result = depth == 0 ? find_next()(how, newmask, &own) : 0;
  depth++;
  return result;
}
