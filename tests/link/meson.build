link_common = files('common.c')
storm_sources = files('storm.c')
race_hints = files('race-hints.c')

test_link = executable('test-link',
  'main.c',
  'test-decisions.c',
  'test-exchange.c',
  'test-faults.c',
  'test-iiyama.c',
  'test-presence.c',
  'test-queue.c',
  link_common, race_hints, storm_sources,
  dependencies: support_dep,
)
foreach name : ['decisions', 'exchange', 'faults', 'iiyama', 'presence', 'queue']
  test(name, test_link, args: ['-p', '/' + name],
    env: test_env, protocol: 'tap', suite: 'link', timeout: 300,
  )
endforeach

umockdev = dependency('umockdev-1.0', version: '>= 0.16', required: false, include_type: 'system')
if umockdev.found()
  serial_env = test_env
  serial_env.set('LD_PRELOAD', 'libumockdev-preload.so.0')
  serial_env.append('ASAN_OPTIONS', 'verify_asan_link_order=0', separator: ':')
  test('serial', executable('test-serial', 'test-serial.c', link_common,
      dependencies: [support_dep, umockdev],
    ),
    env: serial_env, protocol: 'tap', suite: 'link', timeout: 300,
  )
endif
