session_deps = [link_dep, model_dep]
session_lib = static_library('session',
  'outcome.c',
  'presence.c',
  'probe.c',
  'queue.c',
  'session.c',
  'talk.c',
  'write.c',
  c_args: strict_warnings, dependencies: session_deps, include_directories: app_include,
)
session_dep = declare_dependency(
  link_with: session_lib, dependencies: session_deps, include_directories: app_include,
)
