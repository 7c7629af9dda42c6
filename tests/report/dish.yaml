version: 1
name: </title><script>alert(1)</script> =1+1
description: <img src=x onerror=alert(1)>
python: [devices.py]
weather: daggett
simulation: {duration: 3 day}
blocks:
  <script>: {type: Dish, area: 50 m^2}
  =1+1: {type: Brick}
  engine: {type: Engine}
  economics: {type: Economics, part_year: scale}
connections:
  - <script>.heat -> =1+1.gain
  - =1+1.heat -> engine.heat
