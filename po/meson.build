import('i18n').gettext('strata',
  args: ['--from-code=UTF-8', '--keyword=N_', '--keyword=tr', '--flag=format:1:c-format',
         '--no-location', '--no-wrap'],
  install_dir: data_dir / 'locale',
)
