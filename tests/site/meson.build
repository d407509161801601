# One program, since linking is most of the cost, run in parts so that they share the cores.
site_tests = executable('test-site',
  'main.c', 'stage.c', 'test-care.c', 'test-find.c', 'test-groups.c', 'test-jobs.c',
  'test-lists.c',
  'test-report.c', 'test-snapshots.c', 'test-store.c', 'test-walls.c',
  dependencies: support_dep,
)
foreach part : ['care', 'find', 'groups', 'jobs', 'lists', 'report', 'snapshots', 'store', 'walls']
  test(part, site_tests, args: ['-p', '/' + part],
    env: test_env, protocol: 'tap', suite: 'site', timeout: 300,
  )
endforeach
