foreach name : ['exchange']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: support_dep),
    env: test_env, protocol: 'tap', suite: 'link', timeout: 120,
  )
endforeach
