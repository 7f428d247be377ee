datasets:
  - name: posed
    input: shapes
    normalize: mass
    align: { rotations: common, reflections: true }
    labels: { sheet: labels.csv, column: species }
    groups: { factors: [species, site, "species:site"], permutations: 99 }
    flight_plans: { pairs: 1 }
  - name: exemplars
    input: shapes
    exemplars: 5
    labels: { sheet: labels.csv, column: species }
    groups: { factors: [species], exclude: [h], permutations: 99 }
    flight_plans: { pairs: 0 }
  - name: solids
    input: meshes
    circles: 3
    block_size: 2
    align: { rotations: common }
