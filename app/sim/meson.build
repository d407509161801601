sim_deps = [model_dep, sensor_dep]
sim_lib = static_library('sim',
  'answer.c',
  'auto-id.c',
  'demo-scenes.c',
  'demo.c',
  'faults.c',
  'holidays.c',
  'light.c',
  'line.c',
  'panel.c',
  'recording-file.c',
  'replay.c',
  'secured.c',
  'sensor.c',
  'timers.c',
  'wire.c',
  c_args: strict_warnings, dependencies: sim_deps, include_directories: app_include,
)
sim_dep = declare_dependency(
  link_with: sim_lib, dependencies: sim_deps, include_directories: app_include,
)

mullion_sim = executable('mullion-sim', 'main.c',
  c_args: strict_warnings, dependencies: sim_dep, install: true,
)
