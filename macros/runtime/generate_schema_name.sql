{#
    A model's schema follows from its folder, unless it asks for another. The rule is here because dbt_project.yml
    cannot tell models/marts from python_models/marts.

    main    what analysts read
    stages  each step on the way, published too
    work    bulky, and never published
#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- set folders = node.original_file_path.replace('\\', '/').split('/')[:2] -%}
    {%- if custom_schema_name -%}
        {{ custom_schema_name }}
    {%- elif folders == ['models', 'marts'] -%}
        main
    {%- elif folders[0] in ('models', 'seeds') and folders != ['models', 'staging'] -%}
        stages
    {%- else -%}
        work
    {%- endif -%}
{%- endmacro %}
