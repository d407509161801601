web_env = test_env
web_env.set('PYTHONPATH', meson.project_source_root() / 'tests/cli')
foreach name : ['interface', 'guards', 'page']
  test('web-' + name, python, args: ['-B', files('test_@0@.py'.format(name))],
    depends: [mullionctl, mullion_sim], env: web_env, protocol: 'tap', suite: 'web', timeout: 400,
  )
endforeach
