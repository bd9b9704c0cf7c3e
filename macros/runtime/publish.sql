{# The project's hooks call the two functions of poboa.runtime.plugin. In a target without that plugin they do nothing. #}
{% macro poboa_is_hooked() %}
    {% set is_run = execute and flags.WHICH in ('build', 'run', 'seed', 'snapshot', 'test') %}
    {{ return(is_run and 'poboa.runtime.plugin' in (target.plugins or []) | map(attribute='module')) }}
{% endmacro %}

{% macro poboa_start() %}
    {% if poboa_is_hooked() %}select poboa_start('{{ graph.nodes["model.poboa.settings"].schema }}'){% endif %}
{% endmacro %}

{# A failure is returned as a query that fails: dbt would report an exception raised here as a keyboard interrupt. #}
{% macro poboa_publish(results) %}
    {% if poboa_is_hooked() %}
        {% set arguments = invocation_args_dict %}
        {% set is_trial = arguments.get('empty') or arguments.get('sample') or arguments.get('favor_state') %}
        {% set run = {'nodes': {}, 'results': {}, 'settings': given_settings(), 'is_trial': not not is_trial} %}
        {% for id, node in graph.nodes.items() if node.resource_type in ('seed', 'snapshot', 'model', 'test') %}
            {% do run.nodes.update({id: {
                'kind': node.resource_type, 'is_ephemeral': node.config.materialized == 'ephemeral',
                'database': node.database, 'schema_name': node.schema, 'name': node.alias,
                'path': node.original_file_path, 'checksum': node.checksum.checksum,
                'language': node.get('language', 'csv'), 'parents': node.depends_on.get('nodes', []),
                'description': node.description,
                'columns': dict(zip(node.columns, node.columns.values() | map(attribute='description')))
            }}) %}
        {% endfor %}
        {% for result in results %}
            {% do run.results.update({result.node.unique_id: {'status': result.status | string, 'sql': result.node.compiled_code or none}}) %}
        {% endfor %}
        {% set answer = fromjson(run_query('select poboa_finish(' ~ sql_text(tojson(run)) ~ ')')[0][0]) %}
        {% for message in answer.messages %}{% do log(message, info=true) %}{% endfor %}
        {% if answer.failure %}select error({{ sql_text(answer.failure) }}){% endif %}
    {% endif %}
{% endmacro %}
