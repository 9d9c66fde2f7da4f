manual_python = import('python').find_installation(system_python, modules: ['markdown'],
                                                   required: false)
if manual_python.found()
  products += custom_target('manual',
    output: 'manual',
    command: [manual_python, meson.project_source_root() / 'tools/manual.py', '@OUTPUT@'],
    depend_files: files('../README.md', '../tools/manual.py', 'architecture.md', 'dialog.md',
                        'installing.md', 'methods.md', 'models.md', 'performance.md', 'quality.md',
                        'reference.md', 'scripting.md', 'using.md'),
    install: true,
    install_dir: data_dir,
  )
else
  warning('Without Python\'s markdown module there is no manual for the dialogs\' Help to open.')
endif
