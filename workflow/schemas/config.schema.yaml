$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The settings of starkmeans. A single value is taken as a list of one where a list is wanted. Each description is the
  advice that a user gets with a bad value.
type: object
additionalProperties: false
properties:
  counts:
    type: array
    items: &path {type: string, minLength: 1}
    default: paper
    description: Give a count table, a list of them, `paper` or `paper-liver-reordered`.
  calls:
    type: array
    items: *path
    default: null
    description: Give a VCF or MAF file, a folder of them, or a list of those.
  genome:
    type: [string, "null"]
    default: null
    description: Give the path of one FASTA file.
  normals:
    type: array
    items: {type: string}
    default: []
    description: Give a list of VCF column names, such as [N1, N2].
  samples:
    type: [string, "null"]
    default: null
    description: Give the path of one sample sheet.
  exclude:
    type: array
    items: {type: string}
    default: []
    description: Give a list of group or sample names, in quotes if they look like numbers, dates or yes and no.
  clusters:
    anyOf: [{const: auto}, {type: integer, minimum: 1}]
    default: auto
    description: Give `auto` or a whole number from 1 up.
  samplings:
    type: integer
    minimum: 1
    maximum: 100000
    default: 1000
    description: Give a whole number from 1 to 100,000.
  runs:
    type: integer
    minimum: 1
    maximum: 100000000
    default: 150000
    description: Give a whole number from 1 to 100,000,000.
  error_rate:
    type: number
    minimum: 0
    exclusiveMaximum: 1
    default: 0.01
    description: Give a number from 0 up to but not including 1, such as 0.01.
  shard_size:
    anyOf: [{const: auto}, {type: integer, minimum: 1}]
    default: auto
    description: Give `auto` or a whole number from 1 up.
  seed:
    type: integer
    minimum: 0
    default: 0
    description: Give a whole number from 0 up.
  top:
    type: integer
    minimum: 1
    maximum: 100
    default: 4
    description: Give a whole number from 1 to 100.
  bootstrap:
    anyOf: [{const: 0}, {type: integer, minimum: 10}]
    default: 200
    description: Give 0, or a whole number from 10 up.
  nmf_starts:
    anyOf: [{const: 0}, {type: integer, minimum: 2}]
    default: 40
    description: Give 0, or a whole number from 2 up.
  signatures:
    type: [string, "null"]
    default: null
    description: Give the path of one signature table.
  new_counts:
    type: array
    items: *path
    default: null
    description: Give a count table or a list of them.
  new_samples:
    type: [string, "null"]
    default: null
    description: Give the path of one sample sheet.
  outdir:
    type: string
    pattern: "^[^{}]+$"
    default: results
    description: Give the path of a folder, without braces.
  figure_formats:
    type: array
    items: {enum: [pdf, svg, png]}
    minItems: 1
    uniqueItems: true
    default: [pdf]
    description: Give one or more of pdf, svg and png.
  figure_dpi:
    type: integer
    minimum: 30
    maximum: 1200
    default: 300
    description: Give a whole number from 30 to 1,200.
