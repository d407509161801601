import_deps = [site_dep, csv, gsf, libm]
import_lib = static_library('import',
  'archive.c',
  'book.c',
  'calendar.c',
  'cells.c',
  'changes.c',
  'columns.c',
  'export.c',
  'headings.c',
  'import.c',
  'ods.c',
  'recognize.c',
  'rows.c',
  'sheet.c',
  'table.c',
  'walls.c',
  'xlsx.c',
  c_args: strict_warnings, dependencies: import_deps, include_directories: app_include,
)
import_dep = declare_dependency(
  link_with: import_lib, dependencies: import_deps, include_directories: app_include,
)
