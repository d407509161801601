config = configuration_data()
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('MLN_APP_ID', app_id)
config.set_quoted('MLN_VERSION', meson.project_version())
config.set_quoted('MLN_LOCALEDIR', get_option('prefix') / get_option('localedir'))
configure_file(output: 'config.h', configuration: config)

app_include = include_directories('.')

# Each layer is a library that links only the layers below it, so the arrows point one way.
subdir('base')
subdir('protocol')
subdir('model')
subdir('link')
subdir('sim')
subdir('site')
subdir('job')
subdir('cli')
subdir('ui')
