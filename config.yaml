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

# With a second file, folder or glob here, the matrix is the input (rows) against it (columns).
reference: null

# Centre and scale each shape: by its convex hull (true or hull), or by its mass, which a spike
# moves less. With false, position and size count.
normalize: true
centre: auto # true or false decides this part alone; auto follows normalize
scale: auto

# How files become shapes. `hourglass inspect` shows the effect, and docs/inputs.md has the details.
dimensions: auto # 2 or 3. auto takes a mesh that is not flat for 3D, and all else for planar
components: auto # all, largest, or each as a shape. auto keeps the largest of a mask or a 3D shape, and all of anything else
objects: auto # leaves out copies, marks and lone points. all keeps them; outer or inner picks among nested shapes
lonlat: auto # warns of longitude and latitude. project maps each shape to metres; planar keeps the degrees
region: auto # outline, holes or filled. auto is a mask's outer outline, and anything else as drawn
y_axis: auto # down for image coordinates. auto knows the tools whose files tell, and else takes up
crossings: keep # join connects edges wherever they meet
simplify: 0 # a tolerance in the files' own units. run.json bounds the effect on every distance
skip_invalid: false # true goes on without the bad files, and lists them in run.json
encoding: null # of text files, such as cp1250; null detects it

# Without these, a label comes from the file itself or from its subfolder.
labels:
  sheet: null # a sample sheet: a table of names and labels, or one label a line
  tab: null # of a workbook, by name or number; null takes the one that fits
  id: null # its column of names, by name or number
  column: null # its column of labels
  pattern: null # a regular expression on the name, such as '(.*)-'

table:
  x: null # columns by name or number; null finds them
  y: null
  id: null # the column that divides a long table into shapes
  label: null
  sheet: null # of an xlsx workbook
  geometry: null # a column of WKT or WKB
  layout: auto # long: a row for each point; wide: a row for each shape
  closed: true
  split: auto # blocks: empty lines divide shapes; never: the file is one shape
  decimal: auto # point or comma
mask:
  foreground: auto # light, dark or opaque; auto is whatever differs from the border
  threshold: auto
  label_image: false # true gives a shape for each value
  background: auto # the value of a label image that is no shape, beside 0
  least_size: auto # in pixels, where an image gives many shapes
  border: keep # drop leaves out those of them that touch the border
  plane: auto # the channel or frame to read, from 1; auto refuses a stack, unless dimensions is 3
  pixel_size: auto # as ImageJ, OME or GeoTIFF state it; ignore takes pixels as square
  voxel_size: null # of volumes, as [x, y, z]; null takes what the file states, or else cubes
tps:
  closed: auto # true or false for all outlines and curves
  join: auto # true or false: whether every specimen's curves are joined end to end
svg:
  tolerance: 0.001 # for flattening curves, as a fraction of the drawing's diagonal
geojson:
  id: null # the properties that name and label a feature
  label: null
graphml:
  x: null # the node attributes that hold the coordinates
  y: null
swc:
  plane: xy # or xz, yz
  types: null # the nodes to keep, such as dendrite, or [soma, axon], or numbers; null keeps all

# bottleneck answers to the one most different feature. wasserstein-1 and wasserstein-2 add up all
# features, pixel noise too, and are much slower unless you simplify.
metric: bottleneck

# 3D shapes are compared exactly on this many great circles of directions. The integral over the
# sphere is a quadrature of those, and the maximum a lower bound. Planar shapes have one circle.
circles: 16

# The extended transform sees holes, and gives finite distances for any numbers of components.
# It joins crossing edges, and masks keep their holes.
extended: false

# Take the least distance over the poses of one shape.
align:
  rotations: 1 # For specimens at all angles: common turns each once, and any each pair. Or a number, or principal
  reflections: false
  maximum_search: true # false takes each pair's maximum in the integral's pose, which saves its own search

# With k above 0, write each shape's k nearest neighbours instead of the matrices. Much faster.
nearest:
  k: 0
  objective: integral # or max

# For thousands of shapes: compare each with only this many, such as 64, and analyse the coordinates
# that those distances give. 0 compares all pairs.
exemplars: 0

# Which groups to test. Changing these redoes no pair.
groups:
  factors: null # columns of the sample sheet, such as [line, "line:drug", dose=trend, log_size]; null tests the label
  unit: null # the column of the image or animal that shapes share, or file; null if none do
  exclude: null # shapes to leave out of the analysis, such as [cell7, quality=bad]
  permutations: 999
  seed: 0
  features: true # the classifier also uses each shape's features; false is the distance alone
  priors: sizes # or equal, so that the classifier recognises more of a rare group
  modes: 0 # sort the shapes into so many shape modes, without their labels; 0 is none
figures: svg # or pdf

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

# Past the size of a square matrix of this many shapes, only .npy and Parquet are written.
csv_limit: 5000

# gudhi checks every shape's diagrams, and the curves of these pairs, before a matrix is written.
validation:
  pairs: auto # all, or a seeded sample of this many. auto suits it to the size of the shapes
  directions: 8 # for each pair: its maximum, breakpoints and random ones
  seed: 0
