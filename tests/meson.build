test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_DEBUG': 'gc-friendly',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': '',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support/leaks.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'MULLIONCTL': mullionctl.full_path(),
  'MULLION_SIM': mullion_sim.full_path(),
})

support_include = include_directories('.')
support_dep = declare_dependency(
  link_with: static_library('support', 'support/rig.c', 'support/script.c',
    dependencies: [job_dep, sim_dep], include_directories: support_include, build_by_default: false,
  ),
  dependencies: [job_dep, sim_dep],
  include_directories: support_include,
)

subdir('protocol')
subdir('link')
subdir('site')
subdir('cli')
subdir('install')
subdir('fuzz')
subdir('ui')
subdir('bench')
