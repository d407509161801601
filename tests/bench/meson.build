bench_dep = declare_dependency(
  link_with: static_library('bench', 'bench.c', dependencies: engine_dep),
  dependencies: engine_dep,
)

# What tests/bench/run builds. It runs those whose names start with "bench-", in the order of the names.
benchmarks = [
  mullionctl,
  executable('farm', 'farm.c', dependencies: sim_dep),
  executable('bare-client', 'bare-client.c'),
  executable('bench-chains', 'chains.c', dependencies: bench_dep),
  executable('bench-history', 'history.c', dependencies: bench_dep),
  executable('bench-grey', 'grey.c', stage_sources, dependencies: [bench_dep, support_dep]),
  executable('bench-lines', 'lines.c', race_hints, dependencies: bench_dep),
  executable('bench-storm', 'faults.c', storm_sources, dependencies: [bench_dep, support_dep]),
  executable('bench-matching', 'matching.c', stage_sources, dependencies: [bench_dep, support_dep]),
  executable('bench-remote', 'remote.c', 'served.c', dependencies: bench_dep),
  executable('bench-scale', 'scale.c', dependencies: bench_dep),
  executable('bench-serving', 'serving.c', 'served.c', dependencies: bench_dep),
  executable('bench-watching', 'watching.c', stage_sources, dependencies: [bench_dep, support_dep]),
  schemas,
  executable('big-site', 'big-site.c', dependencies: bench_dep),
  executable('big-wall', 'big-wall.c', dependencies: [bench_dep, drive_dep]),
  executable('empty-window', 'empty-window.c', 'frames.c', dependencies: adwaita),
  executable('watched-window', 'watched-window.c', 'frames.c', dependencies: ui_dep),
]

alias_target('benchmarks', benchmarks)
