display_deps = [session_dep]
display_lib = static_library('display',
  'batch/batch-read.c',
  'batch/batch-write.c',
  'batch/batch.c',
  'batch/gate.c',
  'batch/restore.c',
  'batch/turn.c',
  'describe.c',
  'display-calls.c',
  'display-values.c',
  'display.c',
  'group.c',
  'readings.c',
  'standby.c',
  'traffic-text.c',
  'week.c',
  c_args: strict_warnings, dependencies: display_deps, include_directories: app_include,
)
display_dep = declare_dependency(
  link_with: display_lib, dependencies: display_deps, include_directories: app_include,
)
