engine_deps = [job_dep, sim_dep, sqlite]
engine_lib = static_library('engine',
  'drift.c',
  'engine.c',
  'health.c',
  'history/database.c',
  'history/export.c',
  'history/facts.c',
  'history/history.c',
  'history/lines.c',
  'history/place.c',
  'history/query.c',
  'history/recorder.c',
  'last-known.c',
  'poller.c',
  'rounds.c',
  'timekeeper.c',
  'turns.c',
  c_args: strict_warnings, dependencies: engine_deps, include_directories: app_include,
)
engine_dep = declare_dependency(
  link_with: engine_lib, dependencies: engine_deps, include_directories: app_include,
)
