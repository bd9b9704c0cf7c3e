{# The --vars as one SQL string of JSON. `var()` is avoided because it would render a value's braces as Jinja. #}
{% macro command_line_vars() -%}
    '{{ json_text(invocation_args_dict.get("vars") or {}) | replace("'", "''") }}'
{%- endmacro %}

{# Like `tojson`, but it also takes what YAML has and JSON lacks: a date becomes text. #}
{% macro json_text(value) -%}
    {%- if value is mapping -%}
        {{ '{' }}
        {%- for key, item in value.items() -%}
            {{ (key | string) | tojson }}: {{ json_text(item) }}{{ '' if loop.last else ', ' }}
        {%- endfor -%}
        {{ '}' }}
    {%- elif value is string or value is number or value is none -%}
        {{ value | tojson }}
    {%- elif value is iterable -%}
        [{% for item in value %}{{ json_text(item) }}{{ '' if loop.last else ', ' }}{% endfor %}]
    {%- else -%}
        {{ (value | string) | tojson }}
    {%- endif -%}
{%- endmacro %}
