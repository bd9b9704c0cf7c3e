{#
    A model's schema follows from its folder, unless it asks for another. The rule is here because dbt_project.yml
    cannot tell models/marts from python_models/marts.

    main    what analysts read
    stages  each step on the way, published too
    work    bulky, and never published

    Where the database is shared, the names start with the target's schema: dev, dev_stages and dev_work, or as a
    package dev_poboa, dev_poboa_stages and dev_poboa_work.
#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- set folders = node.original_file_path.replace('\\', '/').split('/')[:2] -%}
    {%- set is_work = folders[0] == 'python_models' or folders == ['models', 'staging'] -%}
    {%- set schema = custom_schema_name or ('main' if folders == ['models', 'marts'] else 'work' if is_work else 'stages') -%}
    {%- set prefix = target.schema if node.package_name == project_name else target.schema ~ '_' ~ node.package_name -%}
    {{ schema if prefix in ('main', 'work') else prefix if schema == 'main' else prefix ~ '_' ~ schema }}
{%- endmacro %}
