model_deps = [protocol_dep]
model_lib = static_library('model',
  'carry.c',
  'compose.c',
  'feature.c',
  'field.c',
  'field-text.c',
  'model.c',
  'registry.c',
  'schedule.c',
  'table/build-choices.c',
  'table/build-command.c',
  'table/build-feature.c',
  'table/build.c',
  'table/check.c',
  'table/loader.c',
  'table/source.c',
  'value.c',
  models_resource,
  c_args: strict_warnings, dependencies: model_deps, include_directories: app_include,
)
model_dep = declare_dependency(
  link_with: model_lib, dependencies: model_deps, include_directories: app_include,
)
