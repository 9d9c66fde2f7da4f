translations = import('i18n').gettext('strata',
  args: ['--from-code=UTF-8', '--keyword=N_', '--keyword=tr', '--flag=format:1:c-format',
         '--no-location', '--no-wrap', '--copyright-holder=The Strata authors'],
  install_dir: data_dir / 'locale',
)
products += translations[0]
