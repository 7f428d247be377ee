$schema: https://json-schema.org/draft/2020-12/schema
# Each `description` becomes a comment in config.yaml and an entry in the manual. An `expected`
# words the error for a wrong value, where the rule itself would give a clumsy one.
description: Settings of the kinetic-hourglass workflow.

$defs:
  text: &text
    anyOf: [{ type: string, minLength: 1 }, { type: "null" }]
    default: null
  texts: &texts
    anyOf: [{ type: array, items: { type: string } }, { type: string, minLength: 1 }, { type: "null" }]
    default: null
  count: &count
    anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
    default: auto
  seed: &seed
    type: integer
    minimum: 0
    default: 0
  group: &group
    type: object
    additionalProperties: false
  switch: &switch
    anyOf: [{ type: boolean }, { const: auto }]
    default: auto

  # How files become shapes. These are also the keywords of read_shapes.
  reading:
    properties: &reading
      dimensions:
        enum: [auto, 2, 3]
        default: auto
        description: >-
          `auto` reads a mesh that is not flat in 3D, and all else in the plane. `3` also reads
          neurons, stacks and flat meshes in 3D. `2` refuses a mesh that is not flat.
      components:
        enum: [auto, all, largest, each]
        default: auto
        description: >-
          What becomes of separate pieces: `all` stay in one shape, only the `largest` stays, or
          `each` is a shape. Largest is by pixels or voxels, by area, or for graphs by length.
          `auto` keeps the largest of a mask or a 3D shape, and all of anything else.
      objects:
        enum: [auto, all, outer, inner]
        default: auto
        description: >-
          `auto` leaves out what the files show to be no specimen, such as a second export, and
          warns of nested or repeated shapes. `outer` settles those for the cells, and `inner` for
          their nuclei. `all` reads every shape unchecked.
      region:
        enum: [auto, outline, holes, filled]
        default: auto
        description: >-
          `outline` keeps outer rings only, and `holes` all rings, each as a piece of its own.
          `filled` is the triangulated region, by the even-odd rule, and has other diagrams than
          its outline. `auto` is a mask's outline, with its holes if `extended`, and anything else
          as it is drawn. A volume takes `outline`, which fills its cavities, or `holes`.
      crossings:
        enum: [keep, join]
        default: keep
        description: >-
          With `keep`, edges are joined only at a shared vertex, or where a line ends exactly at
          one. `join` connects whatever meets in the plane. `extended` implies that.
      y_axis:
        enum: [auto, up, down]
        default: auto
        description: >-
          `down` is for image coordinates, which are then turned upright. `auto` takes that where
          the file tells (QuPath, napari, labelme, COCO, cellpose, Xenium, OpenCV), and else `up`.
          Masks, SVG and ImageJ selections are always upright.
      lonlat:
        enum: [auto, project, planar]
        default: auto
        description: >-
          For longitude and latitude. `auto` reads degrees as they are, with a warning, and
          `planar` without. `project` puts each shape on its own azimuthal equidistant map, in
          metres and with north up, so positions are lost. Images, and files that state a
          projection, stay as they are.
      encoding:
        <<: *text
        description: Of text without a byte-order mark, such as `cp1250`. `null` detects it.
      skip_invalid:
        type: boolean
        default: false
        description: Go on without the bad files and shapes, and list them in run.json.
      labels:
        <<: *group
        description: The shapes' groups. Without these, a label comes from the file or its subfolder.
        properties:
          sheet:
            <<: *text
            description: A sample sheet, as delimited text, xlsx or Parquet.
          tab:
            <<: *text
            description: A workbook's tab, by its title or number. `null` takes the one that fits.
          id:
            <<: *text
            description: The column that names the shapes, by its header or its number from 1.
          column:
            <<: *text
            description: >-
              The column of labels. `null` takes the only other one apart from row numbers, or one
              with a name like `label`, `class` or `genus`.
          pattern:
            <<: *text
            description: >-
              A regular expression on the name. The label is its group `label`, its first group or
              its whole match, so `(.*)-` takes `bat` from `bat-12`.
      table:
        <<: *group
        description: >-
          Tables of points. A column is given by its name, in any case, or by its number from 1.
          `null` finds it.
        properties:
          x: { <<: *text, description: The column of x. }
          y: { <<: *text, description: The column of y. }
          id: { <<: *text, description: The column that names each row's shape. }
          label: { <<: *text, description: The column of labels. }
          sheet: { <<: *text, description: A workbook's sheet. }
          geometry: { <<: *text, description: The column of WKT or WKB. }
          layout:
            enum: [auto, long, wide]
            default: auto
            description: A row is a point in a `long` table, and a shape in a `wide` one.
          closed:
            type: boolean
            default: true
            description: With `false`, the points are open paths.
          split:
            enum: [auto, blocks, never]
            default: auto
            description: >-
              With `blocks`, every empty line starts a shape. With `never`, only `table.id` divides
              the rows.
          decimal:
            enum: [auto, point, comma]
            default: auto
            description: The decimal mark of numbers that are written as text. The other may then separate thousands.
      mask:
        <<: *group
        description: Images and volumes.
        properties:
          foreground:
            enum: [auto, light, dark, opaque]
            default: auto
            description: >-
              Which pixels are the shape. `auto` takes those unlike the border. In a volume it
              takes the high values, unless they cover nine tenths of the border.
          threshold:
            anyOf: [{ type: number }, { const: auto }]
            default: auto
            description: >-
              Where to cut, in stored values, whatever colour table displays them. `auto` is
              halfway. With `opaque` it applies to alpha. A palette in no order has only its
              colours. Those run from 0 to 255, as do values of under 8 bits, and 16-bit colour
              that reaches 4096.
          label_image:
            type: boolean
            default: false
            description: A shape for each value. `foreground` and `threshold` then have no effect.
          background:
            anyOf: [{ type: integer }, { const: auto }]
            default: auto
            description: A value of a label image that is no shape, beside 0.
          least_size:
            <<: *count
            description: >-
              Objects with fewer pixels or voxels are left out. Where `components` is `each`,
              `auto` is the square root of the largest object's. Otherwise it keeps all.
          border:
            enum: [keep, drop]
            default: keep
            description: Of the objects that touch the border, `keep` warns. `drop` leaves them out.
          plane:
            <<: *count
            description: >-
              The frame or channel to read, from 1, or in 3D the channel or time point. `auto`
              refuses a file that has several.
          pixel_size:
            enum: [auto, ignore]
            default: auto
            description: With `ignore`, pixels are squares and voxels cubes, whatever a file states.
          voxel_size:
            anyOf:
              - { type: array, items: { type: number, minimum: 1.0e-30, maximum: 1.0e+30 }, minItems: 3, maxItems: 3 }
              - { type: "null" }
            expected: a list of three numbers above 0, as [x, y, z]
            default: null
            description: As `[x, y, z]`, along columns, rows and slices. It overrides the file's.
      tps:
        <<: *group
        description: TPS files.
        properties:
          closed:
            <<: *switch
            description: >-
              With `true` all outlines and curves are closed, and with `false` only curves whose
              ends coincide. `auto` closes outlines, and curves that go all the way round.
          join:
            <<: *switch
            description: >-
              With `true`, a specimen's curves become one line, nearest ends first. With `false`,
              only ends that coincide are joined. `auto` joins ends that were clicked a little apart.
      svg:
        <<: *group
        description: SVG drawings.
        properties:
          tolerance:
            type: number
            minimum: 1.0e-7
            default: 0.001
            description: The most that a polyline is off its curve, as a share of the diagonal.
      geojson:
        <<: *group
        description: GeoJSON and shapefiles.
        properties:
          id: { <<: *text, description: The property that names each shape. }
          label: { <<: *text, description: The property that holds its label. }
      graphml:
        <<: *group
        description: GraphML files.
        properties:
          x: { <<: *text, description: The nodes' attribute for x. }
          y: { <<: *text, description: The nodes' attribute for y. }
      swc:
        <<: *group
        description: Neurons.
        properties:
          plane:
            enum: [xy, xz, yz]
            default: xy
            description: The plane to project to, unless they are read in 3D.
          types:
            <<: *texts
            expected: a list of types, by name or number
            description: >-
              The nodes to keep, with any that lie between them: `soma`, `axon`, `basal`, `apical`,
              `dendrite` for those two, or numbers. `null` keeps all.

  settings:
    properties: &settings
      <<: *reading
      reference:
        <<: *text
        description: >-
          A second file, folder or glob. The matrix is then the input (rows) against it (columns).
      normalize:
        anyOf: [{ type: boolean }, { enum: [hull, mass] }]
        default: true
        description: >-
          Centre and scale each shape by its convex `hull`, which `true` means, or by its `mass`,
          which a spike moves less. With `false`, position and size count.
      centre:
        <<: *switch
        description: Decides the centring alone. `auto` follows `normalize`.
      scale:
        <<: *switch
        description: Decides the scaling alone, which is about the origin.
      simplify:
        type: number
        minimum: 0
        default: 0
        description: >-
          A tolerance in the files' own units. run.json bounds the effect on every distance.
      metric:
        enum: [bottleneck, wasserstein-1, wasserstein-2]
        default: bottleneck
        description: >-
          The bottleneck answers to the one feature that differs most. The others add up all
          features, pixel noise too, and are much slower.
      circles:
        type: integer
        minimum: 1
        maximum: 10000
        default: 16
        description: >-
          For 3D shapes, the number of great circles of directions, from 3. Each is exact. The
          integral over the sphere is their quadrature, and the maximum a lower bound.
      extended:
        type: boolean
        default: false
        description: >-
          The extended transform sees holes, and gives finite distances for any numbers of
          components. It is not for 3D shapes.
      align:
        <<: *group
        description: Turning and mirroring shapes before they are compared.
        properties:
          rotations:
            anyOf: [{ type: integer, minimum: 1 }, { enum: [principal, any, common] }]
            default: 1
            description: >-
              With `common`, each shape is turned once. Otherwise each pair takes the best of `any`
              turn, of so many even ones, or of its `principal` axes. 3D shapes take only `common`.
          reflections:
            type: boolean
            default: false
            description: Also try mirror images.
          maximum_search:
            type: boolean
            default: true
            description: >-
              With `false`, a pair's maximum is the one in the integral's pose, which saves its own
              search. It is exact there, and usually larger.
      nearest:
        <<: *group
        description: Finding each shape's nearest neighbours, which is much faster than the matrices.
        properties:
          k:
            type: integer
            minimum: 0
            default: 0
            description: How many. 0 gives the matrices.
          objective:
            enum: [integral, max, maximum]
            default: integral
            description: The total that they are nearest by.
      exemplars:
        anyOf: [{ type: integer, minimum: 2 }, { const: 0 }]
        expected: a whole number from 2, or 0 for all pairs
        default: 0
        description: >-
          For thousands of shapes: compare each with only this many, such as 64, and analyse the
          coordinates that those distances give. 0 compares all pairs. It does not go with
          `reference`, `nearest` or another `engine`.
      groups:
        <<: *group
        description: The questions to ask. Changing these computes no distance again.
        properties:
          factors:
            <<: *texts
            expected: a list of the sample sheet's columns
            description: >-
              What to test, such as `[line, "line:drug", dose=trend, log_size]`. `null` tests the
              label. The first that has groups colours the report, and is the classifier's.
          unit:
            <<: *text
            description: >-
              The animal or plant that shapes share: a column of the sheet, two as `a:b`, `file`,
              or `image` for the photograph that an annotation names.
          exclude:
            <<: *texts
            expected: a list of shapes' names, or of column=value
            description: >-
              Shapes to leave out of the analysis, such as `[cell7, quality=bad, a.tif/4]`. The
              matrices keep them.
          permutations:
            type: integer
            minimum: 1
            default: 999
            description: The number of shuffles in a test. The least p is 1 over this plus 1.
          seed:
            <<: *seed
            description: Seeds the shuffles, the classifier's folds and the analysis' samples.
          features:
            type: boolean
            default: true
            description: The classifier also uses each shape's features. `false` is the distance alone.
          priors:
            enum: [sizes, equal]
            default: sizes
            description: >-
              For the classifier, groups are as likely as their `sizes`. With `equal`, it
              recognises more of a rare group.
          modes:
            anyOf: [{ type: integer, minimum: 2, maximum: 50 }, { const: 0 }]
            expected: a whole number from 2 to 50, or 0 for none
            default: 0
            description: Also sort the shapes into so many clusters, without their labels.
      figures:
        enum: [svg, pdf]
        default: svg
        description: >-
          The figures' format. PDF shows only the scripts of Arial or DejaVu Sans, so keep to SVG
          for others, such as Japanese.
      engine:
        enum: [lazy, heap, hanger]
        default: lazy
        description: >-
          `heap` and `hanger` send every pair through flight-plan tables and the paper's full
          structure. They give the same results, hundreds of times more slowly, and do not go with
          `align`, `nearest`, a Wasserstein metric or 3D shapes.
      flight_plans:
        <<: *group
        description: >-
          In the plane, some pairs of the lazy bottleneck also go through the heap, and the two
          engines must agree.
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 0 }, { const: all }]
            default: 3
            description: A sample of this many, or `all`.
          max_rows:
            <<: *count
            description: >-
              The most rows for one pair, by an estimate. `auto` is 30,000 in a sample, whose larger
              pairs are checked as simplified copies. For `all` or another engine it is 250,000,
              and a larger pair stops the run.
          seed: { <<: *seed, description: Seeds that sample. }
      csv_limit:
        type: integer
        minimum: 0
        default: 5000
        description: >-
          A matrix with more cells than a square of this side is written only as .npy and Parquet.
      block_size:
        <<: *count
        description: >-
          The shapes on each side of a block of pairs, which is one job. No result depends on it.
          `auto` keeps a run under a thousand jobs.
      validation:
        <<: *group
        description: gudhi checks every shape, and some pairs, before a matrix is written.
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 1 }, { enum: [auto, all] }]
            default: auto
            description: >-
              A sample of this many, or `all`. `auto` is 50,000 over the mean number of vertices,
              kept between 64 and 1000.
          directions:
            type: integer
            minimum: 3
            default: 8
            description: For each pair, at its maximum, at breakpoints and at random.
          seed: { <<: *seed, description: Seeds the pairs and the directions. }

type: object
additionalProperties: false
required: [datasets]
properties:
  <<: *settings
  results:
    type: string
    minLength: 1
    description: The result folder, `results/{dataset}` unless this or `--out` names another.
  recorded_inputs:
    type: array
    items:
      type: string
      pattern: '^[0-9a-f]{64} .'
      expected: a SHA-256 hash, a space and a file's name
    description: >-
      The hashes of an earlier run's input files. A run says if its own differ. Delete this
      list to use the settings on other data.
  datasets:
    type: array
    minItems: 1
    description: >-
      Each data set has a `name` and an `input`, which is a file, a folder or a glob. Any other
      setting may be repeated under it, to hold for that one alone.
    items:
      type: object
      additionalProperties: false
      required: [name, input]
      properties:
        <<: *settings
        name:
          type: string
          pattern: '^\w[\w.-]*$'
          expected: a folder name of letters, digits, '_', '.' and '-'
        input: { type: string, minLength: 1 }
