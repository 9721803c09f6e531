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
    default: null
    description: Give a count table, a list of them, `paper` or `paper-liver-reordered`.
  channels_in:
    enum: [auto, rows, columns]
    default: auto
    description: Give `auto`, `rows` or `columns`.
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
  channels:
    # The choices are the known sets of channels.py and `all`, alone or in a list.
    default: SBS96
    description: Give one of SBS96, SBS288, SBS384, SBS1536, DBS78, ID83, CN48 and SV32, a list of them, or `all`.
  transcripts:
    type: [string, "null"]
    default: null
    description: Give the path of one GTF or GFF3 file.
  regions:
    type: [string, "null"]
    default: null
    description: Give the path of one BED file.
  filters:
    type: array
    items: {type: string, minLength: 1}
    default: []
    description: Give a list of FILTER words, such as [Tier1, Tier2], or `any`.
  genotypes:
    enum: [use, ignore]
    default: use
    description: Give `use` or `ignore`.
  bedpe_strands:
    enum: [auto, brass, breakends]
    default: auto
    description: Give `auto`, `brass` or `breakends`.
  mutations:
    type: boolean
    default: false
    description: Give `true` or `false`.
  samples:
    type: [string, "null"]
    default: null
    description: Give the path of one sample sheet.
  sample_column: &column
    type: [string, "null"]
    default: null
    description: Give the name of one column of the sample sheet.
  group_column: *column
  assay:
    type: string
    minLength: 1
    default: genome
    description: Give `genome`, `exome`, or the name of a column of `opportunities`.
  opportunities:
    type: [string, "null"]
    default: null
    description: Give `human`, or the path of one table of contexts by assays.
  megabases:
    type: [number, "null"]
    exclusiveMinimum: 0
    maximum: 20000
    default: null
    description: Give the millions of bases that the assay covers, above 0 and up to 20,000, such as 1.2 for a panel.
  tissue:
    type: string
    default: auto
    description: Give `auto`, `none`, or the name of one tissue, such as `breast`.
  covariates:
    type: array
    items: {type: string, minLength: 1}
    default: []
    description: Give a list of columns of the sample sheet, such as [age, smoker].
  exclude:
    type: array
    items: {type: string}
    default: []
    description: Give a list of group or sample names, in quotes if they look like numbers, dates or yes and no.
  method:
    # The choices are those of the registry, model/methods.py.
    type: string
    default: paper
  clusters:
    anyOf: [{const: auto}, {type: integer, minimum: 1}]
    default: auto
    description: Give `auto` or a whole number from 1 up.
  samplings:
    anyOf: [{const: auto}, {type: integer, minimum: 1, maximum: 100000}]
    default: auto
    description: Give `auto` or a whole number from 1 to 100,000.
  runs:
    anyOf: [{const: auto}, {type: integer, minimum: 1, maximum: 10000000}]
    default: auto
    description: Give `auto` or a whole number from 1 to 10,000,000.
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
    anyOf: [{const: 0}, {type: integer, minimum: 10, maximum: 100000}]
    default: 200
    description: Give 0, or a whole number from 10 to 100,000.
  nmf_starts:
    anyOf: [{const: 0}, {type: integer, minimum: 2, maximum: 10000}]
    default: 40
    description: Give 0, or a whole number from 2 to 10,000.
  signatures:
    type: [string, array, "null"]
    items: *path
    default: null
    description: Give `cosmic`, the path of a signature table or of a folder of them, or a list of those.
  known:
    type: [string, array, "null"]
    items: *path
    default: null
    description: Give `cosmic`, the path of a signature table or of a folder of them, or a list of those.
  control:
    type: array
    items: {type: string, minLength: 1}
    default: []
    description: Give the name of the untreated group, or a list of several.
  causes:
    type: [string, "null"]
    default: null
    description: Give the path of one table with the columns `signature` and `cause`.
  allowed:
    type: [string, "null"]
    default: null
    description: Give the path of one file, which lists signatures or is a table of them by group or sample.
  atlas:
    type: string
    default: auto
    description: Give `auto`, `none`, or the path of one file from `starkmeans atlas`.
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
