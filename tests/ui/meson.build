in_session = find_program('in-session')
ui_env = test_env
ui_env.set('GSETTINGS_SCHEMA_DIR', meson.project_build_root() / 'data')

drive_dep = declare_dependency(
  link_with: static_library('drive', 'drive.c', dependencies: ui_dep),
  dependencies: ui_dep,
)

test_window = executable('test-window', 'main.c', 'test-panel.c', 'test-site.c', 'test-wall.c',
  dependencies: drive_dep,
)
foreach part : ['panel', 'rows', 'wall', 'care', 'site']
  test('window-' + part, in_session, args: [test_window, '-p', '/' + part],
    depends: schemas, env: ui_env, protocol: 'tap', suite: 'ui', timeout: 400, priority: 1,
  )
endforeach
