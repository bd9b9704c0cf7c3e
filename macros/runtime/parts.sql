{# A Python model that may have several results, and whose refusal of the input is a plain message: see poboa.runtime.parts. #}
{% materialization parts, adapter='duckdb', supported_languages=['python'] %}
    {% for hook in pre_hooks %}{% do run_query(render(hook.sql)) %}{% endfor %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% call statement('main', language='python', auto_begin=false) -%}
{{ compiled_code }}

from poboa.runtime.parts import as_dbt_job
model, materialize = as_dbt_job(model)
    {%- endcall %}
    {% set stored_as = run_query("select coalesce(getvariable('stored_as'), error(getvariable('refusal')))")[0][0] %}
    {% for hook in post_hooks %}{% do run_query(render(hook.sql)) %}{% endfor %}
    {{ return({'relations': [this.incorporate(type=stored_as)]}) }}
{% endmaterialization %}
