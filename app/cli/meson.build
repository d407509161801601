mullionctl = executable('mullionctl',
  'main.c',
  'terminal.c',
  c_args: strict_warnings, dependencies: [command_dep], install: true,
)
