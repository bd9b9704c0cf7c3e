# Every figure in this folder is invented. Replace the tables with your own, run `poboa check --data` on the
# folder, and then change the name and remove the line `synthetic`.
name: Synthetic example
synthetic: true
credits:
  - Synthetic figures written by poboa init. They describe no real place.
settings:
  horizon: 15
