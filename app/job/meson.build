job_lib = static_library('job',
  'control/control.c',
  'control/scene.c',
  'health/lock.c',
  'health/new-panel.c',
  'history.c',
  'job.c',
  'list.c',
  'report/hand-over.c',
  'wall/apply.c',
  c_args: strict_warnings, dependencies: site_dep, include_directories: app_include,
)
job_dep = declare_dependency(
  link_with: job_lib, dependencies: site_dep, include_directories: app_include,
)
