{# For the large tables of `main`, which then take half the space. No model computes from a rounded figure.
   Adding zero turns -0 into 0. #}
{% macro rounded(figure, decimals=6) -%}
round({{ figure }} * 1e{{ decimals }}) / 1e{{ decimals }} + 0
{%- endmacro %}
