# Each data set has a `name` and an `input`, which is a file, a folder or a glob. Any other setting
# may be repeated under it, to hold for that one alone.
datasets:
  # Letters from the fonts that matplotlib ships. The workflow writes this folder itself.
  - name: glyphs
    input: data/glyphs
    validation:
      pairs: all
  # - name: leaves
  #   input: data/leaves

# `auto` reads a mesh that is not flat in 3D, and all else in the plane. `3` also reads neurons,
# stacks and flat meshes in 3D. `2` refuses a mesh that is not flat.
dimensions: auto

# What becomes of separate pieces: `all` stay in one shape, only the `largest` stays, or `each` is a
# shape. Largest is by pixels or voxels, by area, or for graphs by length. `auto` keeps the largest
# of a mask or a 3D shape, and all of anything else.
components: auto

# `auto` leaves out what the files show to be no specimen, such as a second export, and warns of
# nested or repeated shapes. `outer` settles those for the cells, and `inner` for their nuclei.
# `all` reads every shape unchecked.
objects: auto

# `outline` keeps outer rings only, and `holes` all rings, each as a piece of its own. `filled` is
# the triangulated region, by the even-odd rule, and has other diagrams than its outline. `auto` is
# a mask's outline, with its holes if `extended`, and anything else as it is drawn. A volume takes
# `outline`, which fills its cavities, or `holes`.
region: auto

# With `keep`, edges are joined only at a shared vertex, or where a line ends exactly at one. `join`
# connects whatever meets in the plane. `extended` implies that.
crossings: keep

# `down` is for image coordinates, which are then turned upright. `auto` takes that where the file
# tells (QuPath, napari, labelme, COCO, cellpose, Xenium, OpenCV), and else `up`. Masks, SVG and
# ImageJ selections are always upright.
y_axis: auto

# For longitude and latitude. `auto` reads degrees as they are, with a warning, and `planar`
# without. `project` puts each shape on its own azimuthal equidistant map, in metres and with north
# up, so positions are lost. Images, and files that state a projection, stay as they are.
lonlat: auto

# Of text without a byte-order mark, such as `cp1250`. `null` detects it.
encoding: null

# Go on without the bad files and shapes, and list them in run.json.
skip_invalid: false

# The shapes' groups. Without these, a label comes from the file or its subfolder.
labels:
  # A sample sheet, as delimited text, xlsx or Parquet.
  sheet: null
  # A workbook's tab, by its title or number. `null` takes the one that fits.
  tab: null
  # The column that names the shapes, by its header or its number from 1.
  id: null
  # The column of labels. `null` takes the only other one apart from row numbers, or one with a name
  # like `label`, `class` or `genus`.
  column: null
  # A regular expression on the name. The label is its group `label`, its first group or its whole
  # match, so `(.*)-` takes `bat` from `bat-12`.
  pattern: null

# Tables of points. A column is given by its name, in any case, or by its number from 1. `null`
# finds it.
table:
  # The column of x.
  x: null
  # The column of y.
  y: null
  # The column that names each row's shape.
  id: null
  # The column of labels.
  label: null
  # A workbook's sheet.
  sheet: null
  # The column of WKT or WKB.
  geometry: null
  # A row is a point in a `long` table, and a shape in a `wide` one.
  layout: auto
  # With `false`, the points are open paths.
  closed: true
  # With `blocks`, every empty line starts a shape. With `never`, only `table.id` divides the rows.
  split: auto
  # The decimal mark of numbers that are written as text. The other may then separate thousands.
  decimal: auto

# Images and volumes.
mask:
  # Which pixels are the shape. `auto` takes those unlike the border. In a volume it takes the high
  # values, unless they cover nine tenths of the border.
  foreground: auto
  # Where to cut, in stored values, whatever colour table displays them. `auto` is halfway. With
  # `opaque` it applies to alpha. A palette in no order has only its colours. Those run from 0 to
  # 255, as do values of under 8 bits, and 16-bit colour that reaches 4096.
  threshold: auto
  # A shape for each value. `foreground` and `threshold` then have no effect.
  label_image: false
  # A value of a label image that is no shape, beside 0.
  background: auto
  # Objects with fewer pixels or voxels are left out. Where `components` is `each`, `auto` is the
  # square root of the largest object's. Otherwise it keeps all.
  least_size: auto
  # Of the objects that touch the border, `keep` warns. `drop` leaves them out.
  border: keep
  # The frame or channel to read, from 1, or in 3D the channel or time point. `auto` refuses a file
  # that has several.
  plane: auto
  # With `ignore`, pixels are squares and voxels cubes, whatever a file states.
  pixel_size: auto
  # As `[x, y, z]`, along columns, rows and slices. It overrides the file's.
  voxel_size: null

# TPS files.
tps:
  # With `true` all outlines and curves are closed, and with `false` only curves whose ends
  # coincide. `auto` closes outlines, and curves that go all the way round.
  closed: auto
  # With `true`, a specimen's curves become one line, nearest ends first. With `false`, only ends
  # that coincide are joined. `auto` joins ends that were clicked a little apart.
  join: auto

# SVG drawings.
svg:
  # The most that a polyline is off its curve, as a share of the diagonal.
  tolerance: 0.001

# GeoJSON and shapefiles.
geojson:
  # The property that names each shape.
  id: null
  # The property that holds its label.
  label: null

# GraphML files.
graphml:
  # The nodes' attribute for x.
  x: null
  # The nodes' attribute for y.
  y: null

# Neurons.
swc:
  # The plane to project to, unless they are read in 3D.
  plane: xy
  # The nodes to keep, with any that lie between them: `soma`, `axon`, `basal`, `apical`, `dendrite`
  # for those two, or numbers. `null` keeps all.
  types: null

# A second file, folder or glob. The matrix is then the input (rows) against it (columns).
reference: null

# Centre and scale each shape by its convex `hull`, which `true` means, or by its `mass`, which a
# spike moves less. With `false`, position and size count.
normalize: true

# Decides the centring alone. `auto` follows `normalize`.
centre: auto

# Decides the scaling alone, which is about the origin.
scale: auto

# A tolerance in the files' own units. run.json bounds the effect on every distance.
simplify: 0

# The bottleneck answers to the one feature that differs most. The others add up all features, pixel
# noise too, and are much slower.
metric: bottleneck

# For 3D shapes, the number of great circles of directions, from 3. Each is exact. The integral over
# the sphere is their quadrature, and the maximum a lower bound.
circles: 16

# The extended transform sees holes, and gives finite distances for any numbers of components. It is
# not for 3D shapes.
extended: false

# Turning and mirroring shapes before they are compared.
align:
  # With `common`, each shape is turned once. Otherwise each pair takes the best of `any` turn, of
  # so many even ones, or of its `principal` axes. 3D shapes take only `common`.
  rotations: 1
  # Also try mirror images.
  reflections: false
  # With `false`, a pair's maximum is the one in the integral's pose, which saves its own search. It
  # is exact there, and usually larger.
  maximum_search: true

# Finding each shape's nearest neighbours, which is much faster than the matrices.
nearest:
  # How many. 0 gives the matrices.
  k: 0
  # The total that they are nearest by.
  objective: integral

# For thousands of shapes: compare each with only this many, such as 64, and analyse the coordinates
# that those distances give. 0 compares all pairs. It does not go with `reference`, `nearest` or
# another `engine`.
exemplars: 0

# The questions to ask. Changing these computes no distance again.
groups:
  # What to test, such as `[line, "line:drug", dose=trend, log_size]`. `null` tests the label. The
  # first that has groups colours the report, and is the classifier's.
  factors: null
  # The animal or plant that shapes share: a column of the sheet, two as `a:b`, `file`, or `image`
  # for the photograph that an annotation names.
  unit: null
  # Shapes to leave out of the analysis, such as `[cell7, quality=bad, a.tif/4]`. The matrices keep
  # them.
  exclude: null
  # The number of shuffles in a test. The least p is 1 over this plus 1.
  permutations: 999
  # Seeds the shuffles, the classifier's folds and the analysis' samples.
  seed: 0
  # The classifier also uses each shape's features. `false` is the distance alone.
  features: true
  # For the classifier, groups are as likely as their `sizes`. With `equal`, it recognises more of a
  # rare group.
  priors: sizes
  # Also sort the shapes into so many clusters, without their labels.
  modes: 0

# The figures' format. PDF shows only the scripts of Arial or DejaVu Sans, so keep to SVG for
# others, such as Japanese.
figures: svg

# `heap` and `hanger` send every pair through flight-plan tables and the paper's full structure.
# They give the same results, hundreds of times more slowly, and do not go with `align`, `nearest`,
# a Wasserstein metric or 3D shapes.
engine: lazy

# In the plane, some pairs of the lazy bottleneck also go through the heap, and the two engines must
# agree.
flight_plans:
  # A sample of this many, or `all`.
  pairs: 3
  # The most rows for one pair, by an estimate. `auto` is 30,000 in a sample, whose larger pairs are
  # checked as simplified copies. For `all` or another engine it is 250,000, and a larger pair stops
  # the run.
  max_rows: auto
  # Seeds that sample.
  seed: 0

# A matrix with more cells than a square of this side is written only as .npy and Parquet.
csv_limit: 5000

# The shapes on each side of a block of pairs, which is one job. No result depends on it. `auto`
# keeps a run under a thousand jobs.
block_size: auto

# gudhi checks every shape, and some pairs, before a matrix is written.
validation:
  # A sample of this many, or `all`. `auto` is 50,000 over the mean number of vertices, kept between
  # 64 and 1000.
  pairs: auto
  # For each pair, at its maximum, at breakpoints and at random.
  directions: 8
  # Seeds the pairs and the directions.
  seed: 0
