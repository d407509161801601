models_resource = gnome.compile_resources('models-resource', 'models/models.gresource.xml',
  source_dir: 'models',
  c_name: 'mln_models',
)

schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0/schemas')
