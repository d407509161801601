import_deps = [site_dep, csv, gsf, libm]
import_lib = static_library('import',
  'archive.c',
  'book.c',
  'calendar.c',
  'cells.c',
  'columns.c',
  'export.c',
  'import.c',
  'ods.c',
  'sheet.c',
  'xlsx.c',
  c_args: strict_warnings, dependencies: import_deps, include_directories: app_include,
)
import_dep = declare_dependency(
  link_with: import_lib, dependencies: import_deps, include_directories: app_include,
)
