session_deps = [link_dep, model_dep]
session_lib = static_library('session',
  'cache.c',
  'call.c',
  'coordinator/absence.c',
  'coordinator/coordinator.c',
  'coordinator/hearing.c',
  'coordinator/sending.c',
  'identity.c',
  'operation.c',
  'outbox.c',
  'outcome.c',
  'presence.c',
  'probe.c',
  'queue.c',
  'retry.c',
  'saving.c',
  'session.c',
  'write.c',
  c_args: strict_warnings, dependencies: session_deps, include_directories: app_include,
)
session_dep = declare_dependency(
  link_with: session_lib, dependencies: session_deps, include_directories: app_include,
)
