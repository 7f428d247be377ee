datasets:
  - { name: matrix, input: shapes, block_size: 2, flight_plans: { pairs: 1 } }
  - { name: search, input: shapes, nearest: { k: 1 }, align: { rotations: 4 }, flight_plans: { pairs: 0 } }
