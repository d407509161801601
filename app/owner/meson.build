owner_lib = static_library('owner',
  'channel.c',
  'client.c',
  'files.c',
  'host.c',
  'lender.c',
  'remote.c',
  'socket.c',
  'takeover.c',
  'trace.c',
  c_args: strict_warnings, dependencies: web_dep, include_directories: app_include,
)
owner_dep = declare_dependency(
  link_with: owner_lib, dependencies: web_dep, include_directories: app_include,
)
