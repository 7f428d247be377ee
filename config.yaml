# Each data set gets its own result folder, results/<name>/.
# Any setting further down may be repeated under a data set, to hold for that one alone.
datasets:
  # Letters from the fonts that matplotlib ships. The workflow writes this folder itself:
  # a subfolder for each label and an x,y table for each shape.
  - name: glyphs
    input: data/glyphs
    validation:
      pairs: all
  # Your own shapes: a file, a folder or a glob.
  # - name: leaves
  #   input: data/leaves

# Centre each shape and scale its convex hull to perimeter 2π. With false, position and size count.
normalize: true

# lazy is the compiled engine. heap and hanger run the paper's full structure on flight-plan
# tables: the same results, hundreds of times slower, for small shapes only.
engine: lazy

# With the lazy engine, some pairs also go through the tables, and the engines must agree.
flight_plans:
  pairs: 3 # a seeded sample of this many, or all
  max_rows: auto # for one pair: 30,000 in a sample, else 250,000
  seed: 0

# Shapes on each side of a block of pairs. A block is one job. Results do not depend on this.
block_size: auto

# gudhi checks every shape's diagrams, and the curves of these pairs, before a matrix is written.
validation:
  pairs: 200 # a seeded sample of this many, or all
  directions: 8 # for each pair: its maximum, breakpoints and random ones
  seed: 0
