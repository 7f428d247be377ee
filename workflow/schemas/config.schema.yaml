$schema: https://json-schema.org/draft/2020-12/schema
description: Settings of the kinetic-hourglass workflow. config.yaml explains each one.

$defs:
  text: &text
    anyOf: [{ type: string, minLength: 1 }, { type: "null" }]
    default: null
  group: &group
    type: object
    additionalProperties: false
  switch: &switch
    anyOf: [{ type: boolean }, { const: auto }]
    default: auto

  # How files become shapes. These are also the keywords of read_shapes.
  reading:
    properties: &reading
      dimensions: { enum: [auto, 2, 3], default: auto }
      encoding: *text
      table:
        <<: *group
        properties:
          x: *text
          y: *text
          id: *text
          label: *text
          sheet: *text
          geometry: *text
          layout: { enum: [auto, long, wide], default: auto }
          closed: { type: boolean, default: true }
          split: { enum: [auto, blocks, never], default: auto }
          decimal: { enum: [auto, point, comma], default: auto }
      mask:
        <<: *group
        properties:
          foreground: { enum: [auto, light, dark, opaque], default: auto }
          threshold:
            anyOf: [{ type: number }, { const: auto }]
            default: auto
          label_image: { type: boolean, default: false }
          background:
            anyOf: [{ type: integer }, { const: auto }]
            default: auto
          least_size:
            anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
            default: auto
          border: { enum: [keep, drop], default: keep }
          plane:
            anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
            default: auto
          pixel_size: { enum: [auto, ignore], default: auto }
          voxel_size:
            anyOf:
              - { type: array, items: { type: number, minimum: 1.0e-30, maximum: 1.0e+30 }, minItems: 3, maxItems: 3 }
              - { type: "null" }
            description: a list of three numbers above 0, as [x, y, z]
            default: null
      tps:
        <<: *group
        properties:
          closed: *switch
          join: *switch
      svg:
        <<: *group
        properties:
          tolerance: { type: number, minimum: 1.0e-7, default: 0.001 }
      geojson:
        <<: *group
        properties: { id: *text, label: *text }
      graphml:
        <<: *group
        properties: { x: *text, y: *text }
      swc:
        <<: *group
        properties:
          plane: { enum: [xy, xz, yz], default: xy }
          types:
            anyOf: [{ type: array, items: { type: string } }, { type: string, minLength: 1 }, { type: "null" }]
            description: a list of types, by name or number
            default: null
      labels:
        <<: *group
        properties: { sheet: *text, tab: *text, id: *text, column: *text, pattern: *text }
      components: { enum: [auto, all, largest, each], default: auto }
      objects: { enum: [auto, all, outer, inner], default: auto }
      lonlat: { enum: [auto, project, planar], default: auto }
      y_axis: { enum: [auto, up, down], default: auto }
      region: { enum: [auto, outline, holes, filled], default: auto }
      crossings: { enum: [keep, join], default: keep }
      skip_invalid: { type: boolean, default: false }

  settings:
    properties: &settings
      <<: *reading
      normalize:
        anyOf: [{ type: boolean }, { enum: [hull, mass] }]
        default: true
      centre: *switch
      scale: *switch
      simplify: { type: number, minimum: 0, default: 0 }
      metric: { enum: [bottleneck, wasserstein-1, wasserstein-2], default: bottleneck }
      circles: { type: integer, minimum: 1, maximum: 10000, default: 16 }
      extended: { type: boolean, default: false }
      align:
        <<: *group
        properties:
          rotations:
            anyOf: [{ type: integer, minimum: 1 }, { enum: [principal, any, common] }]
            default: 1
          reflections: { type: boolean, default: false }
          maximum_search: { type: boolean, default: true }
      nearest:
        <<: *group
        properties:
          k: { type: integer, minimum: 0, default: 0 }
          objective: { enum: [integral, max, maximum], default: integral }
      exemplars:
        anyOf: [{ type: integer, minimum: 2 }, { const: 0 }]
        description: a whole number from 2, or 0 for all pairs
        default: 0
      groups:
        <<: *group
        properties:
          factors:
            anyOf: [{ type: array, items: { type: string } }, { type: string, minLength: 1 }, { type: "null" }]
            description: a list of the sample sheet's columns
            default: null
          unit: *text
          exclude:
            anyOf: [{ type: array, items: { type: string } }, { type: string, minLength: 1 }, { type: "null" }]
            description: a list of shapes' names, or of column=value
            default: null
          permutations: { type: integer, minimum: 1, default: 999 }
          seed: { type: integer, minimum: 0, default: 0 }
          features: { type: boolean, default: true }
          priors: { enum: [sizes, equal], default: sizes }
          modes:
            anyOf: [{ type: integer, minimum: 2, maximum: 50 }, { const: 0 }]
            description: a whole number from 2 to 50, or 0 for none
            default: 0
      figures: { enum: [svg, pdf], default: svg }
      engine: { enum: [lazy, heap, hanger], default: lazy }
      flight_plans:
        <<: *group
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 0 }, { const: all }]
            default: 3
          max_rows:
            anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
            default: auto
          seed: { type: integer, minimum: 0, default: 0 }
      reference: *text
      csv_limit: { type: integer, minimum: 0, default: 5000 }
      block_size:
        anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
        default: auto
      validation:
        <<: *group
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 1 }, { enum: [auto, all] }]
            default: auto
          directions: { type: integer, minimum: 3, default: 8 }
          seed: { type: integer, minimum: 0, default: 0 }

type: object
additionalProperties: false
required: [datasets]
properties:
  <<: *settings
  results: { type: string, minLength: 1 }
  datasets:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [name, input]
      properties:
        <<: *settings
        name:
          type: string
          pattern: '^\w[\w.-]*$'
          description: a folder name of letters, digits, '_', '.' and '-'
        input: { type: string, minLength: 1 }
