# The users' pages of the manual in each language, as a resource beside the English ones.
fs = import('fs')
manual_sources = []
manual_pages = []
manual_languages = fs.read('../LINGUAS').split()
foreach line : fs.read('po4a.cfg').split('\n')
  if line.startswith('[type:')
    manual_sources += meson.project_source_root() / line.split()[2]
    foreach language : manual_languages
      manual_pages += '@0@.@1@.md'.format(fs.stem(line.split()[2]), language)
    endforeach
  endif
endforeach
foreach language : manual_languages
  manual_sources += files(language + '.po')
endforeach

translated_pages = custom_target('translated-pages',
  input: 'po4a.cfg',
  output: manual_pages,
  depend_files: manual_sources,
  command: [find_program('po4a'), '--quiet', '--force', '--no-update',
            '--srcdir', meson.project_source_root(), '--destdir', meson.current_build_dir(),
            meson.current_source_dir() / 'po4a.cfg'],
)

translated_manual_resource = gnome.compile_resources('translated-manual-resource',
  configure_file(input: 'pages.gresource.xml.in', output: 'pages.gresource.xml',
    configuration: {'files': '<file>' + '</file><file>'.join(manual_pages) + '</file>'},
  ),
  c_name: 'mln_translated_manual',
  source_dir: meson.current_build_dir(),
  dependencies: translated_pages,
)
