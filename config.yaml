# Every setting, at its default. Relative paths are taken from the working directory.

# --- Input ---

# A count table or a list of them, in any layout of docs/input-formats.md.
# `paper` is the paper's table, which is also read if there are no `counts` and no `calls`.
# `paper-liver-reordered` is the same with its liver column put in order.
counts: null

# Where a table's channels are, if its labels do not show it: `rows` or `columns`. `auto` guesses, with a warning.
channels_in: auto

# A sample sheet. Without one, names such as `Liver-HCC::SP123` give the groups, or else each column is its own group.
# Name its two columns if it has several that could serve.
samples: null
sample_column: null
group_column: null

# What was sequenced: `genome`, `exome`, or a column of `opportunities`. A sheet's `assay` column gives it by sample.
assay: genome

# How often each context occurs in each assay: `human`, or a table such as `starkmeans count --opportunities` writes.
opportunities: human

# Under `fit` and `known`: how many millions of bases the assay covers. Without it, `regions` or `assay` gives the size.
megabases: null

# Under `fit` and `extract`: one tissue for all samples, such as `breast`, or `none`.
# `auto` takes the sheet's `tissue` column, or else the name of a sample's group if that is a tissue's.
tissue: auto

# Under `fit` and `extract`: columns of the sheet to test each signature against, such as [age, smoker].
covariates: []

# Groups or samples to leave out. Put quotes around a name that looks like a number.
exclude: []

# --- Variant calls, instead of `counts` (docs/calls.md) ---

# VCF, MAF or BEDPE files, tables of calls or of segments, or a folder of them; and the FASTA that they were called on.
calls: null
genome: null

# SBS96, SBS1536, DBS78, ID83, CN48 or SV32; with `transcripts` also SBS288 or SBS384.
# `fit` and `extract` also take a list, or `all`: every set among the count tables; or, of calls, SBS96, DBS78 and ID83,
# with CN48 and SV32 if there are files of them.
channels: SBS96

# A GTF or GFF3 file. With it, `fit` and `extract` also test for strand asymmetry.
transcripts: null

# A BED file. Only the calls inside it count.
regions: null

# FILTER words that count beside PASS, or `any`.
filters: []

# `ignore` counts a call whatever its genotype says, for callers that write 0/0 for a somatic call.
genotypes: use

# In a BEDPE without classes: `brass` if + + is a deletion, `breakends` if + - is. `auto` takes the first, and warns.
bedpe_strands: auto

# VCF sample columns that are normals. One named NORMAL, or marked in the header, need not be listed.
normals: []

# Write tables/mutations.tsv.gz: every counted call with its channel, and its cluster or its signatures' probabilities.
mutations: false

# --- The method ---

# `paper` reproduces the paper, and `pattern` clusters the channels of a cohort of your own (docs/pattern.md).
# `extract` finds a cohort's signatures, and `fit` finds which of `signatures` each sample carries.
method: paper

# The number of clusters. `auto` is the effective rank under `paper`, and is chosen from held-out halves under `pattern`.
# Under `extract` it is the number of signatures, which `auto` leaves to the search.
clusters: auto

# k-means in one run; `auto` is 1,000 under `paper`. Fewer are quicker, but can change the winner.
samplings: auto

# The most runs to do; `auto` is 150,000 under `paper`, and 24 under `extract`. Raising it later keeps the finished ones.
runs: auto

# Stop once the chance of naming the wrong winner is at most this. 0 does all the runs, which suits a large cluster.
# `extract` stops by a rule of its own, unless this is 0.
error_rate: 0.01

# Runs in one job. It never changes a result. `auto` shares them among the cores, in jobs of 4 seconds to 10 minutes.
shard_size: auto

# A settled winner should not depend on it.
seed: 0

# --- What the result means ---

# How many leading clusterings get weights and figures.
top: 4

# Bootstrap replicates, for error bars and stability. 200 suits 95% intervals; 0 leaves the bootstrap out.
bootstrap: 200

# Random starts of the NMF baseline; 0 leaves it out.
nmf_starts: 40

# `cosmic` or `cosmic:3.4` (docs/catalogues.md), a table of signatures, a list of tables, or a folder of them.
# Each channel set takes the tables that have its channels. `fit` fits them; other methods compare what they find with them.
signatures: null

# Under `extract`: signatures to hold fixed, given as `signatures` are. The search is then for what is new beside them.
known: null

# Under `extract`: the untreated group of an experiment, or a list of several. The answer is what each other group adds.
control: []

# Under `fit` and `known`: a table of `signature` and `cause`, to sum signatures into processes. COSMIC's causes are known without it.
causes: null

# Under `fit`: a file that lists the signatures to allow, or with `!` those to leave out; or a table of them by group or sample.
allowed: null

# Under `fit` and `known`: what is known of each tissue. `auto` is the bundled atlas if the signatures are COSMIC's.
# Give `none` to do without, or a file from `starkmeans atlas`.
atlas: auto

# A count table to score under the fitted model, and a sample sheet for it if its names do not give the groups.
new_counts: null
new_samples: null

# --- Output ---

outdir: results

# Any of pdf, svg and png. The summary figures always come as png too.
figure_formats: [pdf]

# Dots per inch of png files; journals ask for 300 or more.
figure_dpi: 300
