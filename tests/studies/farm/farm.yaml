version: 1
python: [panel.py]
weather: daggett
parameters:
  hours: 24
simulation: {duration: $hours h}
blocks:
  panel: {type: Panel, area: 100 m^2}
  economics: {type: Economics, fixed_charge_rate: 10 %}
