models_resource = gnome.compile_resources('models-resource', 'models/models.gresource.xml',
  source_dir: 'models',
  c_name: 'mln_models',
)
