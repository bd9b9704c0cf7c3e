select
    {{ sql_text(given_settings()) }} as settings,
    {{ sql_text(toyaml(command_line_vars() | list)) }} as command_line_names,
    {{ sql_text(invocation_args_dict.get('project_dir')) }} as project_dir
