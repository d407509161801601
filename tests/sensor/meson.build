if umockdev.found()
  test('spotread', find_program('in-private-dev'),
    args: executable('test-spotread', 'colorhug.c', 'test-spotread.c', dependencies: [support_dep, umockdev]),
    depends: mullionctl, env: test_env, protocol: 'tap', suite: 'sensor', timeout: 400, priority: 1,
  )
endif
