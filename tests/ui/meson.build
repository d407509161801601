in_session = find_program('in-session')
ui_env = test_env
ui_env.set('GSETTINGS_SCHEMA_DIR', meson.project_build_root() / 'data')
# GTK loads Mesa's driver even to draw with Cairo, and on some processors it leaks when unloaded.
ui_env.set('GDK_DEBUG', 'gl-disable')
own_masks = shared_module('own-masks', '../support/own-masks.c', override_options: 'b_sanitize=none')
ui_env.append('LD_PRELOAD', own_masks.full_path(), separator: ':')

drive_dep = declare_dependency(
  link_with: static_library('drive', 'drive.c', 'drive-pointer.c', dependencies: ui_dep),
  dependencies: ui_dep,
)

test_window = executable('test-window', 'main.c', 'test-panel.c', 'test-site.c',
  'test-trouble.c', 'test-history.c', 'test-wall.c', 'test-wall-page.c', 'test-chain.c', 'test-sensor.c', 'test-desktop.c',
  'test-pin.c',
  'test-timetable.c', 'test-bindings.c', 'test-scenes.c', 'test-today.c', 'test-lifetime.c',
  'test-number.c', 'test-look.c', 'test-first-day.c', 'test-owner.c', 'test-plan.c', 'test-hand-over.c', 'test-remote.c',
  'test-search.c', 'test-compare.c', 'test-blocked.c',
  dependencies: drive_dep,
  link_args: ['-Wl,--wrap=gtk_application_inhibit', '-Wl,--wrap=gtk_application_uninhibit'],
)
foreach part : ['panel', 'search', 'compare', 'rows', 'wall', 'drawing', 'look', 'shapes', 'chain', 'number', 'plan', 'scenes', 'today', 'health', 'history', 'site', 'bad-tile', 'blocked', 'overlap', 'undo', 'swap', 'sensor', 'hand-over', 'desktop', 'timetable', 'bindings', 'lifetime', 'remote']
  test('window-' + part, in_session, args: [test_window, '-p', '/' + part],
    depends: schemas, env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400, priority: 1,
  )
endforeach

# GCC 12's leak checker crashes on the thread-local storage of a library that is loaded late, as GnuTLS is.
test('window-pin', find_program('env'),
  args: ['ASAN_OPTIONS=intercept_tls_get_addr=0', in_session.full_path(), test_window, '-p', '/pin'],
  depends: schemas, env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
)

test('window-owner', in_session, args: [test_window, '-p', '/owner'],
  depends: [schemas, mullionctl], env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
)
test('window-handover', in_session,
  args: ['env', 'MULLION=' + mullion.full_path(), 'python3', '-B', files('test_handover.py')],
  depends: [schemas, mullion, mullionctl, mullion_sim], env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
)

# GTK's file chooser leaks a little by itself, as does the libcloudproviders that it loads.
foreach part : ['file-chooser', 'first-day']
  test('window-' + part, in_session,
    args: ['env', 'LSAN_OPTIONS=detect_leaks=0', test_window, '-p', '/' + part],
    depends: schemas, env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
  )
endforeach

# These have a suite of their own, which the second run, on a current GTK, leaves out.
test_fit = executable('test-fit', 'fit/check.c', 'fit/main.c',
  dependencies: drive_dep, link_args: '-Wl,--wrap=mln_choose_file',
)
foreach locale : ['en_US', 'de_DE', 'fr_FR', 'es_ES']
  test('fit-' + locale.split('_')[0], in_session,
    args: [files('fit/in-locale'), locale, meson.project_build_root(), test_fit],
    depends: [schemas] + catalogues, env: ui_env, suite: 'fit', timeout: 400, priority: 1,
  )
endforeach

test('window-judge', in_session,
  args: [
    executable('judge', 'judge/chance.c', 'judge/gestures.c', 'judge/ledger.c', 'judge/main.c',
      dependencies: drive_dep,
    ),
    '1', '300',
  ],
  depends: schemas, env: ui_env, suite: 'ui', timeout: 600, priority: 2,
)

test('window-year', in_session,
  args: [
    executable('year', 'judge/chance.c', 'year/books.c', 'year/calendar.c', 'year/deeds.c', 'year/main.c',
      'year/owner.c', 'year/script.c', 'year/verdict.c',
      dependencies: drive_dep,
    ),
    '1', '24',
  ],
  depends: schemas, env: ui_env, suite: 'ui', timeout: 600, priority: 2,
)

test('window-wayland', find_program('in-sway'),
  args: executable('test-wayland', 'test-wayland.c', dependencies: drive_dep),
  depends: schemas, env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
)
executable('pictures', 'pictures.c', dependencies: drive_dep)
executable('monkey', 'monkey.c', dependencies: drive_dep)

atspi = dependency('atspi-2', required: false, include_type: 'system')
if atspi.found()
  test('window-atspi', in_session,
    args: [
      files('with-installed'), meson.project_build_root(), get_option('prefix') / get_option('bindir'),
      executable('test-atspi', 'test-atspi.c', dependencies: [atspi, gio]),
    ],
    depends: [mullion, mullionctl, mullion_sim], env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400,
  )
endif
