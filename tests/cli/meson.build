python = find_program('python3')
foreach name : [
  'carrying', 'color', 'crashes', 'intent', 'keeping', 'lines', 'networks', 'number', 'promises', 'sites', 'standby',
  'dimming', 'evidence', 'history', 'owner', 'planning', 'reports', 'scenes', 'seams', 'secured', 'timetable', 'trust', 'values', 'watch', 'workbooks', 'writes',
]
  test('cli-' + name, python, args: ['-B', files('test_@0@.py'.format(name))],
    depends: [mullionctl, mullion_sim], env: test_env, protocol: 'tap', suite: 'cli', timeout: 300,
  )
endforeach
