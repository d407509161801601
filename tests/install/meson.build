install_env = test_env
install_env.set('MESON', find_program('meson').full_path())
install_env.set('MULLION_BUILD', meson.project_build_root())
install_env.set('MULLION_PREFIX', get_option('prefix'))

foreach name : ['files', 'commands', 'languages']
  test('install-' + name, find_program('python3'), args: ['-B', files('test_@0@.py'.format(name))],
    depends: [mullion, mullionctl, mullion_sim, desktop_file, metainfo_file, mime_file] + catalogues,
    env: install_env, protocol: 'tap', suite: 'install', timeout: 300,
  )
endforeach
