site_deps = [display_dep, sensor_dep, json]
site_lib = static_library('site',
  'cabling.c',
  'edit.c',
  'fuller.c',
  'line.c',
  'proof.c',
  'rotation.c',
  'site.c',
  'snapshot.c',
  'store/json.c',
  'store/merge.c',
  'store/proof-json.c',
  'store/site-file.c',
  'store/site-json.c',
  'store/snapshot-file.c',
  'store/wall-json.c',
  'wall.c',
  c_args: strict_warnings, dependencies: site_deps, include_directories: app_include,
)
site_dep = declare_dependency(
  link_with: site_lib, dependencies: site_deps, include_directories: app_include,
)
