# The page cannot use gettext, so it gets its strings in every language as one script.
page_catalogues = custom_target('page-catalogues',
  input: ['page.js', 'place.js', 'words.js'],
  output: 'catalogues.js',
  command: [find_program(meson.project_source_root() / 'po/for-page'), '@OUTPUT@', '@INPUT@', '--', catalogues],
)

web_resource = gnome.compile_resources('web-resource', 'web.gresource.xml',
  c_name: 'mln_web',
  dependencies: page_catalogues,
)
web_resource_include = include_directories('.')
