test('protocol',
  executable('test-protocol',
    'codecs.c', 'common.c', 'docs.c', 'loader.c', 'main.c', 'parsing.c', 'pins.c', 'properties.c',
    'wire.c',
    dependencies: support_dep,
  ),
  env: test_env, protocol: 'tap', suite: 'protocol', timeout: 120,
)
