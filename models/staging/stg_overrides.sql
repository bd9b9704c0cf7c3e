select cast({{ command_line_vars() }} as json) as overrides
