# Every setting, at its default. Relative paths are taken from the working directory.

# --- Input ---

# A count table or a list of them, in any layout of docs/input-formats.md.
# `paper` is the paper's table; `paper-liver-reordered` is the same with its liver column put in order.
counts: paper

# Instead of `counts`: VCF or MAF files, or a folder of them. VCFs need `genome`, the FASTA that they were called on.
calls: null
genome: null

# VCF sample columns that are normals. One named NORMAL, or marked in the header, need not be listed.
normals: []

# A sample sheet with the columns `sample` and `group`. Without one, names such as `Liver-HCC::SP123` give the groups,
# or else each column is its own group.
samples: null

# Groups or samples to leave out. Put quotes around a name that looks like a number.
exclude: []

# --- Clustering ---

# The target number of clusters. `auto` is the effective rank, as in the paper; it is always below the number of groups.
clusters: auto

# k-means in one run. Fewer are quicker but split the runs among more clusterings, and can change the winner.
samplings: 1000

# The most runs to do. Raising it later keeps the finished ones.
runs: 150000

# Stop once the chance of naming the wrong winner is at most this. 0 does all the runs, which suits a large cluster.
error_rate: 0.01

# Runs in one job. It never changes a result. `auto` shares them among the cores, in jobs of 4 seconds to 10 minutes.
shard_size: auto

# A settled winner should not depend on it.
seed: 0

# --- What the clusters mean ---

# How many leading clusterings get weights and figures.
top: 4

# Bootstrap replicates, for error bars and stability. 200 suits 95% intervals; 0 leaves the bootstrap out.
bootstrap: 200

# Random starts of the NMF baseline; 0 leaves it out.
nmf_starts: 40

# A table of reference signatures to compare the clusters with, such as your own copy of COSMIC's.
signatures: null

# A count table to score under the fitted model, and a sample sheet for it if its names do not give the groups.
new_counts: null
new_samples: null

# --- Output ---

outdir: results

# Any of pdf, svg and png. The summary figures always come as png too.
figure_formats: [pdf]

# Dots per inch of png files; journals ask for 300 or more.
figure_dpi: 300
