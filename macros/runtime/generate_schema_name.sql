{#
    Schemas are named exactly as configured, with no prefix. dbt_project.yml cannot tell one model path from another,
    so the rule that python_models/ is unpublished unless a model asks otherwise is here.
#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if custom_schema_name -%}
        {{ custom_schema_name }}
    {%- elif node.resource_type == 'model' and not node.original_file_path.startswith('python_models') -%}
        stages
    {%- else -%}
        {{ target.schema }}
    {%- endif -%}
{%- endmacro %}
