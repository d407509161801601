report_deps = [import_dep, libm, pangocairo]
report_lib = static_library('report',
  'baseline.c',
  'cover.c',
  'csv.c',
  'findings.c',
  'logo.c',
  'measurements.c',
  'pdf-writer.c',
  'pdf.c',
  'recording.c',
  'report.c',
  'scrubber.c',
  'service.c',
  c_args: strict_warnings, dependencies: report_deps, include_directories: app_include,
)
report_dep = declare_dependency(
  link_with: report_lib, dependencies: report_deps, include_directories: app_include,
)
