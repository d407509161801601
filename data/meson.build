models_resource = gnome.compile_resources('models-resource', 'models/models.gresource.xml',
  source_dir: 'models',
  c_name: 'mln_models',
)

# The window shows the manual itself, so that Help needs no viewer and no path.
manual_resource = gnome.compile_resources('manual-resource', 'manual.gresource.xml',
  source_dir: 'docs',
  c_name: 'mln_manual',
)

subdir('web')

schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0/schemas')

datadir = get_option('datadir')
po_dir = meson.project_source_root() / 'po'

desktop_file = i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop',
  type: 'desktop', po_dir: po_dir, install: true, install_dir: datadir / 'applications',
)
metainfo_file = i18n.merge_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml',
  po_dir: po_dir, install: true, install_dir: datadir / 'metainfo',
)
mime_file = i18n.merge_file(input: app_id + '.mime.xml.in', output: app_id + '.xml',
  po_dir: po_dir, install: true, install_dir: datadir / 'mime/packages',
)

install_data('icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data('icons' / app_id + '-symbolic.svg', install_dir: datadir / 'icons/hicolor/symbolic/apps')
install_subdir('docs', strip_directory: true, install_dir: datadir / 'doc/mullion')
foreach unit : ['mullion-serve.service.in', 'mullion-watch.service.in']
  configure_file(input: unit, output: '@BASENAME@',
    configuration: {'bindir': get_option('prefix') / get_option('bindir')},
    install_dir: 'lib/systemd/user',
  )
endforeach
install_man('man/mullion.1', 'man/mullionctl.1', 'man/mullion-sim.1')

# Bash loads a completion by the command's name, and one file serves all three.
completions = datadir / 'bash-completion/completions'
install_data('completion/mullionctl', install_dir: completions)
foreach program : ['mullion', 'mullion-sim']
  install_symlink(program, pointing_to: 'mullionctl', install_dir: completions)
endforeach

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)
