{#
    A whole build starts from an empty database, so a model can be made under its own name in one statement. dbt's own
    way, which builds it aside and swaps it in, takes longer than most of our queries. A SQL model that asks for more,
    such as indexes or a contract, is handed on to dbt's own.
#}
{% macro extras_asked_for() %}
    {% set asked = ['contract'] if model.config.contract.enforced else [] %}
    {% for extra in ['indexes', 'grants', 'persist_docs', 'sql_header', 'pre-hook', 'post-hook'] if model.config.get(extra) %}
        {% do asked.append(extra) %}
    {% endfor %}
    {{ return(asked) }}
{% endmacro %}

{% macro is_new_and_plain() %}
    {{ return(not extras_asked_for() and load_cached_relation(this) is none) }}
{% endmacro %}

{# A plain table of schema `work` is stored in the file `bulk`, behind a view: see poboa.runtime.bulk. #}
{% macro in_bulk() %}
    {{ return(this.incorporate(path={'database': 'bulk', 'schema': 'main'}, type='table')) }}
{% endmacro %}

{% macro drop_if_there(relation) %}
    {% set existing = load_cached_relation(relation) %}
    {% if existing is not none %}
        {% do adapter.drop_relation(existing) %}
        {% do adapter.commit() %}
    {% endif %}
{% endmacro %}

{# dbt runs Python only from a materialization itself, so a Python model takes dbt's own steps here. #}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set is_bulk = this.schema == 'work' and not extras_asked_for() %}
    {% set target = in_bulk() if is_bulk else this.incorporate(type='table') %}
    {% if model.language == 'sql' and not (is_bulk or is_new_and_plain()) %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% endif %}

    {% do drop_if_there(this) %}
    {% if is_bulk %}
        {% do adapter.execute('drop table if exists ' ~ target) %}
    {% endif %}
    {% if model.language == 'sql' %}
        {% call statement('main', auto_begin=false) -%}
            create table {{ target }} as ({{ compiled_code }}
            )
        {%- endcall %}
    {% else %}
        {% do run_each(pre_hooks) %}
        {% call statement('main', language='python', auto_begin=false) -%}
            {{- create_table_as(false, target, compiled_code, 'python') -}}
        {%- endcall %}
        {% if extras_asked_for() %}
            {% do add_extras(target) %}
        {% endif %}
    {% endif %}
    {% if is_bulk %}
        {% do adapter.execute('create view ' ~ this ~ ' as from ' ~ target) %}
    {% endif %}
    {{ return({'relations': [this.incorporate(type='view' if is_bulk else 'table')]}) }}
{% endmaterialization %}

{% macro run_each(hooks) %}
    {% for hook in hooks %}
        {% do run_query(render(hook.sql)) %}
    {% endfor %}
{% endmacro %}

{% macro add_extras(target) %}
    {% do create_indexes(target) %}
    {% do run_each(post_hooks) %}
    {% do apply_grants(target, config.get('grants'), should_revoke=false) %}
    {% do persist_docs(target, model) %}
    {% call statement('nothing') %}select 1{% endcall %} {#- It opens a transaction, if none of the above has. #}
    {% do adapter.commit() %}
{% endmacro %}

{% materialization view, adapter='duckdb' %}
    {% if not is_new_and_plain() %}
        {{ return(dbt.materialization_view_duckdb()) }}
    {% endif %}
    {% call statement('main', auto_begin=false) -%}
        create view {{ this }} as ({{ compiled_code }}
        )
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# A Python model with several results: see poboa.runtime.parts. Its relation becomes a view. #}
{% materialization parts, adapter='duckdb', supported_languages=['python'] %}
    {% do drop_if_there(this) %}
    {% call statement('main', language='python', auto_begin=false) -%}
{{ compiled_code }}

def materialize(relation, session):
    session.execute({{ ('create view ' ~ this ~ ' as ') | tojson }} + relation.sql_query())
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
