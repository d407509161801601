web_deps = [command_dep, soup]
web_lib = static_library('web',
  'answer.c',
  'door.c',
  'feed.c',
  'guard.c',
  'listener.c',
  'request.c',
  'routes.c',
  'state.c',
  'visitor.c',
  'web.c',
  web_resource,
  c_args: strict_warnings, dependencies: web_deps, include_directories: [app_include, web_resource_include],
)
web_dep = declare_dependency(
  link_with: web_lib, dependencies: web_deps, include_directories: app_include,
)
