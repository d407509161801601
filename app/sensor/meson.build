sensor_deps = [base_dep, libm]
sensor_lib = static_library('sensor',
  'argyll.c',
  'color.c',
  'confine.c',
  'response.c',
  'sensor.c',
  'spotread.c',
  c_args: strict_warnings, dependencies: sensor_deps, include_directories: app_include,
)
sensor_dep = declare_dependency(
  link_with: sensor_lib, dependencies: sensor_deps, include_directories: app_include,
)
