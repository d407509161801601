project('mullion', 'c',
  version: '1.0.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

app_id = 'app.mullion.Mullion'

# Pinned both ways, so that nothing newer is used and nothing newly deprecated warns.
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  '-DSOUP_VERSION_MIN_REQUIRED=SOUP_VERSION_3_2',
  '-DSOUP_VERSION_MAX_ALLOWED=SOUP_VERSION_3_2',
  '-Wno-unused-parameter',
  '-Wno-missing-field-initializers',
  language: 'c',
)

strict_warnings = cc.get_supported_arguments(
  '-Wconversion', '-Wdouble-promotion', '-Wduplicated-branches', '-Wduplicated-cond', '-Wformat=2',
  '-Wlogical-op', '-Wmissing-prototypes', '-Wold-style-definition', '-Wpointer-arith', '-Wshadow',
  '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
)

gio = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
json = dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system')
serialport = dependency('libserialport', version: '>= 0.1.1', include_type: 'system')
pangocairo = dependency('pangocairo', include_type: 'system')
adwaita = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')
gtk = dependency('gtk4', version: '>= 4.8', include_type: 'system')
gsf = [dependency('libgsf-1', version: '>= 1.14.46', include_type: 'system'), dependency('zlib')]
md4c = dependency('md4c', version: '>= 0.4.8', include_type: 'system')
wayland = [dependency('gtk4-wayland', include_type: 'system'), dependency('wayland-client', version: '>= 1.20', include_type: 'system')]
sqlite = dependency('sqlite3', version: '>= 3.40', include_type: 'system')
ical = dependency('libical', version: '>= 3.0', include_type: 'system')
soup = dependency('libsoup-3.0', version: '>= 3.2', include_type: 'system')
qrencode = dependency('libqrencode', version: '>= 4.0', include_type: 'system')
csv = cc.find_library('csv', has_headers: 'csv.h')
libm = cc.find_library('m')

subdir('po')
subdir('data')
subdir('app')

# What app/run needs in order to start from the build folder.
alias_target('programs', [mullion, mullionctl, mullion_sim, schemas] + catalogues)

# A plain build, as packages use, does not compile the tests.
if get_option('buildtype') != 'plain'
  subdir('tests')
endif
