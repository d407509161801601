link_deps = [protocol_dep, serialport]
link_lib = static_library('link',
  'connection.c',
  'exchange.c',
  'handshake.c',
  'link.c',
  'network.c',
  'pace.c',
  'peer.c',
  'pin-store.c',
  'roll.c',
  'serial.c',
  'talk.c',
  'telnet.c',
  'tls.c',
  'traffic.c',
  'transport.c',
  'watch.c',
  'worker.c',
  c_args: strict_warnings, dependencies: link_deps, include_directories: app_include,
)
link_dep = declare_dependency(
  link_with: link_lib, dependencies: link_deps, include_directories: app_include,
)
