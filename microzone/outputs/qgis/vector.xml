{% macro part(class) %}
<layer class="{{ class }}" enabled="1" locked="0" pass="0">
  <Option type="Map">
    {% for name, value in kwargs.items() %}
    <Option name="{{ name }}" type="QString" value="{{ value }}"/>
    {% endfor %}
  </Option>
</layer>
{% endmacro %}

{% macro symbol(paint) %}
{% set ink = "#262626" %}
{% set size = {"circle": 2, "square": 2.4, "triangle": 3.4, "star": 4.5}[layer.marker] %}
{% if shape == "marker" and paint == "hatch" %}
{{ part("SimpleMarker", name="line", angle=45, size=size + 1.5, outline_color=ink, outline_width=0.3) }}
{% elif shape == "marker" and paint == "dots" %}
{{ part("SimpleMarker", name="circle", size=0.6, color=ink, outline_style="no") }}
{% elif shape == "marker" %}
{{ part("SimpleMarker", name=layer.marker, size=size, color="#ffffff" if paint == "outline" else paint,
        outline_color="#ffffff" if paint == ink else ink, outline_width=0.25) }}
{% elif shape == "line" %}
{{ part("SimpleLine", line_color=ink, line_width=1.2, capstyle="round", joinstyle="round") }}
{{ part("SimpleLine", line_color=paint if paint[0] == "#" else "#ffffff", line_width=0.8, capstyle="round", joinstyle="round") }}
{% elif layer.name == "required_studies" %}
{{ part("SimpleFill", style="diagonal_x", color=paint, outline_color=paint, outline_width=0.5, joinstyle="round") }}
{% elif paint == "hatch" %}
{{ part("SimpleFill", style="b_diagonal", color="38,38,38,170", outline_style="no") }}
{% elif paint == "dots" %}
{{ part("SimpleFill", style="dense7", color="38,38,38,170", outline_style="no") }}
{% elif paint == "lines" %}
{{ part("SimpleFill", style="horizontal", color="26,64,140,190", outline_style="no") }}
{% elif paint == "outline" %}
{{ part("SimpleFill", style="no", outline_color="#4d4d4d", outline_width=0.2) }}
{% else %}
{# Buildings are specks at the scale of a town, and an outline in ink would hide their colour. #}
{{ part("SimpleFill", style="solid", color=paint, outline_color=paint if layer.name in ("sites", "parcels") else ink,
        outline_width=0.3 if layer.name in ("sites", "zones") else 0.15, joinstyle="round") }}
{% endif %}
{% endmacro %}

{% if shape %}
<renderer-v2 type="RuleRenderer">
  <rules key="root">
    {% for rule in rules %}
    <rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" filter="{{ rule.test }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for rule in rules %}
    <symbol name="{{ loop.index0 }}" type="{{ shape }}" alpha="1">{{ symbol(rule.paint) }}</symbol>
    {% endfor %}
  </symbols>
</renderer-v2>
{% endif %}
{% if label %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ label }}" isExpression="1" fontSize="{{ 7 if layer.name == 'boreholes' else 8 }}" fontWeight="{{ 50 if layer.name == 'boreholes' else 63 }}" fontFamily="Arial" textColor="38,38,38,255" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.5" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.8"/>
    </text-style>
    <text-format multilineAlign="1"/>
    <placement placement="{{ 4 if shape == 'fill' else 0 }}" dist="2"/>
    <rendering drawLabels="1" obstacle="0"/>
  </settings>
</labeling>
{% endif %}
<fieldConfiguration>
  {% for name, values in value_maps.items() %}
  <field name="{{ name }}">
    <editWidget type="ValueMap"><config><Option type="Map"><Option name="map" type="List">
      {% for shown, stored in values.items() %}
      <Option type="Map"><Option name="{{ shown }}" type="QString" value="{{ stored }}"/></Option>
      {% endfor %}
    </Option></Option></config></editWidget>
  </field>
  {% endfor %}
</fieldConfiguration>
<aliases>
  {% for name, alias in aliases.items() %}
  <alias field="{{ name }}" name="{{ alias }}"/>
  {% endfor %}
</aliases>
{% if layer.key %}
<previewExpression>"{{ layer.key }}"</previewExpression>
{% endif %}
