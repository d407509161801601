mullionctl = executable('mullionctl',
  'forward.c',
  'invocation.c',
  'main.c',
  'runner.c',
  'serve.c',
  'terminal.c',
  c_args: strict_warnings, dependencies: [owner_dep], install: true,
)
