display_deps = [session_dep]
display_lib = static_library('display',
  'batch-read.c',
  'batch-send.c',
  'batch-write.c',
  'batch.c',
  'block.c',
  'claims.c',
  'describe.c',
  'display-calls.c',
  'display-values.c',
  'display.c',
  'group.c',
  'readings.c',
  'restore.c',
  'schedule.c',
  'standby.c',
  'traffic-text.c',
  c_args: strict_warnings, dependencies: display_deps, include_directories: app_include,
)
display_dep = declare_dependency(
  link_with: display_lib, dependencies: display_deps, include_directories: app_include,
)
