owner_lib = static_library('owner',
  'channel.c',
  'client.c',
  'files.c',
  'host.c',
  'socket.c',
  'takeover.c',
  'trace.c',
  c_args: strict_warnings, dependencies: command_dep, include_directories: app_include,
)
owner_dep = declare_dependency(
  link_with: owner_lib, dependencies: command_dep, include_directories: app_include,
)
