-- A hook fills in the folder. This query is published, and must be the same on every machine.
{{ config(post_hook="update {{ this }} set project_dir = {{ sql_text(invocation_args_dict.project_dir) }}") }}

select
    {{ sql_text(given_settings()) }} as settings,
    {{ sql_text(toyaml(command_line_vars() | list)) }} as command_line_names,
    cast(null as text) as project_dir
