datasets:
  - name: matrix
    input: shapes
    block_size: 2
    flight_plans: { pairs: 1 }
    groups: { factors: [label], permutations: 99 }
  - name: search
    input: shapes
    metric: wasserstein-2
    normalize: mass
    nearest: { k: 1 }
    align: { rotations: any, reflections: true }
