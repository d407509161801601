# Only the compiled catalogues are used. The template comes from po/update, which can read the tables.
catalogues = i18n.gettext(meson.project_name())[0]

subdir('manual')
