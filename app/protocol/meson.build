protocol_deps = [base_dep]
protocol_lib = static_library('protocol',
  'a6.c',
  'bytes.c',
  'codec.c',
  'iiyama-basic.c',
  'iiyama.c',
  'lg.c',
  'message.c',
  'nec.c',
  'philips.c',
  'reader.c',
  'samsung.c',
  c_args: strict_warnings, dependencies: protocol_deps, include_directories: app_include,
)
protocol_dep = declare_dependency(
  link_with: protocol_lib, dependencies: protocol_deps, include_directories: app_include,
)
