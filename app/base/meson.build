base_deps = [gio]
base_lib = static_library('base',
  'address.c',
  'clock.c',
  'day.c',
  'error.c',
  'file.c',
  'ip.c',
  'language.c',
  'mailbox.c',
  'notify.c',
  'places.c',
  'program.c',
  'search-key.c',
  'state.c',
  'text.c',
  c_args: strict_warnings, dependencies: base_deps, include_directories: app_include,
)
base_dep = declare_dependency(
  link_with: base_lib, dependencies: base_deps, include_directories: app_include,
)
