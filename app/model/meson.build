model_deps = [protocol_dep]
model_lib = static_library('model',
  'build-check.c',
  'build-choices.c',
  'build-command.c',
  'build-feature.c',
  'build.c',
  'carry.c',
  'compose.c',
  'feature.c',
  'field-text.c',
  'field.c',
  'loader.c',
  'model.c',
  'registry.c',
  'schedule.c',
  'table/source.c',
  'value.c',
  models_resource,
  c_args: strict_warnings, dependencies: model_deps, include_directories: app_include,
)
model_dep = declare_dependency(
  link_with: model_lib, dependencies: model_deps, include_directories: app_include,
)
