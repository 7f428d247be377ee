$schema: https://json-schema.org/draft/2020-12/schema
description: Settings of the kinetic-hourglass workflow. config.yaml explains each one.

$defs:
  settings:
    properties: &settings
      normalize: { type: boolean, default: true }
      engine: { enum: [lazy, heap, hanger], default: lazy }
      flight_plans:
        type: object
        additionalProperties: false
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 0 }, { const: all }]
            default: 3
          max_rows:
            anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
            default: auto
          seed: { type: integer, minimum: 0, default: 0 }
      block_size:
        anyOf: [{ type: integer, minimum: 1 }, { const: auto }]
        default: auto
      validation:
        type: object
        additionalProperties: false
        properties:
          pairs:
            anyOf: [{ type: integer, minimum: 1 }, { const: all }]
            default: 200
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
