test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_DEBUG': 'gc-friendly',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': '',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support/leaks.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'MULLIONCTL': mullionctl.full_path(),
  'MULLION_SIM': mullion_sim.full_path(),
})

stall = shared_module('stall', 'support/stall.c',
  c_args: '-U_FORTIFY_SOURCE', override_options: 'b_sanitize=none',
)
add_test_setup('stalls', timeout_multiplier: 2,
  env: {'LD_PRELOAD': stall.full_path(), 'ASAN_OPTIONS': 'verify_asan_link_order=0'},
)

support_include = include_directories('.')
support_dep = declare_dependency(
  link_with: static_library('support', 'support/outside.c', 'support/rig.c', 'support/script.c',
    dependencies: [engine_dep], include_directories: support_include, build_by_default: false,
  ),
  dependencies: [engine_dep],
  include_directories: support_include,
)

chain_sources = files('support/chain.c')
stage_sources = files('support/stage.c', 'support/trial.c')
storm_sources = files('support/storm.c')
race_hints = files('support/race-hints.c')

# A folder for each of app's, and in it a file for each part. Linking is most of the cost, so the
# parts that start alike share a program.
programs = {
  'tables': {
    'support': files('support/tables.c'),
    'parts': [
      'protocol/codecs', 'protocol/properties', 'model/docs', 'model/flags', 'model/loader',
      'model/parsing', 'model/pins', 'model/releases', 'session/wire',
    ],
  },
  'worker': {
    'support': [chain_sources, race_hints, storm_sources],
    'parts': [
      'link/exchange', 'link/telnet', 'session/decisions', 'session/faults', 'session/iiyama',
      'session/presence', 'session/field', 'session/machines', 'session/queue', 'session/makers',
      'session/samsung', 'link/worker',
    ],
  },
  'site': {
    'support': [stage_sources, files('support/site-files.c', 'support/times.c')],
    'parts': [
      'display/notify', 'display/timers', 'display/blocks', 'site/intent', 'site/timetable', 'import/calendar', 'engine/timekeeper',
      'display/groups', 'site/snapshots', 'site/store', 'job/find', 'engine/health', 'import/import',
      'job/jobs', 'report/report', 'job/walls', 'job/chains', 'engine/last-known', 'job/matching', 'job/dimming',
      'job/journal', 'job/numbering', 'job/address', 'site/locking', 'job/scenes',
      'engine/history', 'job/grey', 'job/probe',
    ],
  },
}
foreach name, program : programs
  sources = ['support/main-' + name + '.c', program['support']]
  foreach part : program['parts']
    sources += part.replace('/', '/test-') + '.c'
  endforeach
  built = executable('test-' + name, sources, dependencies: support_dep)
  foreach part : program['parts']
    test(part.split('/')[1], built, args: ['-r', '/' + part.split('/')[1]],
      env: test_env, protocol: 'tap', suite: part.split('/')[0], timeout: 300,
    )
  endforeach
endforeach

umockdev = dependency('umockdev-1.0', version: '>= 0.16', required: false, include_type: 'system')
if umockdev.found()
  serial_env = test_env
  serial_env.set('LD_PRELOAD', 'libumockdev-preload.so.0')
  serial_env.append('ASAN_OPTIONS', 'verify_asan_link_order=0', separator: ':')
  test('serial',
    executable('test-serial', 'link/test-serial.c', chain_sources, dependencies: [support_dep, umockdev]),
    env: serial_env, protocol: 'tap', suite: 'link', timeout: 300,
  )
endif

subdir('sensor')
subdir('cli')
subdir('web')
subdir('install')
subdir('fuzz')
subdir('ui')
subdir('bench')
