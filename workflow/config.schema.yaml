# What config.yaml explains. A description completes "KEY must be ...".
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
$defs:
  names: &names
    description: one or more names, separated by commas
    type: array
    items: {type: string}
properties:
  study:
    description: the folder of a study
    type: [string, "null"]
  targets: *names
  papers: *names
  tables: *names
  algorithms: *names
  settings: *names
  functions: *names
  dimensions:
    description: one or more whole numbers, separated by commas
    type: array
    items: {type: integer}
  runs:
    description: a whole number from 2 to 10000
    type: [integer, "null"]
    minimum: 2
    maximum: 10000
  seed:
    description: a whole number, 0 or more
    type: integer
    minimum: 0
  optional: &switch
    description: true or false
    type: boolean
  output:
    description: a folder whose name has no braces
    type: string
    pattern: "^[^{}]+$"
  runs_per_job:
    description: a whole number, 1 or more
    type: [integer, "null"]
    minimum: 1
  reuse: *switch
  archive:
    description: a folder whose name has no braces
    type: [string, "null"]
    pattern: "^[^{}]+$"
  sample:
    description: a whole number, 1 or more, or the word each
    type: [integer, string]
    minimum: 1
    pattern: "^each$"
  sample_seed:
    description: a whole number, 0 or more
    type: [integer, "null"]
    minimum: 0
