# CPU seconds that R takes for one k-means and for one run (samplings, alignment, vote).
# Usage: Rscript one_run.R MATRIX.tsv K SAMPLINGS RUNS
arguments <- commandArgs(trailingOnly = TRUE)
x <- unname(as.matrix(read.table(arguments[1])))
k <- as.integer(arguments[2])
samplings <- as.integer(arguments[3])
runs <- as.integer(arguments[4])

one_run <- function() {
  fits <- lapply(seq_len(samplings), function(sampling) kmeans(x, k, iter.max = 100))
  stacked <- do.call(rbind, lapply(fits, `[[`, "centers"))
  aligned <- kmeans(stacked, k, iter.max = 100)$cluster
  labels <- vapply(fits, `[[`, integer(nrow(x)), "cluster")
  voted <- aligned[labels + k * (col(labels) - 1L)]
  votes <- matrix(tabulate(row(labels) + nrow(x) * (voted - 1L), nrow(x) * k), nrow(x))
  totals <- colSums(votes)
  max.col(sweep(votes, 2, totals / (max(totals) + 1), "+"), ties.method = "first")
}

cpu_seconds <- function(work) sum(system.time(suppressWarnings(work))[c("user.self", "sys.self")])

set.seed(0)
# R compiles a function as it first runs it; a small run takes that out of the timing.
invisible(local({
  full <- samplings
  samplings <<- 3L
  for (warm_up in 1:2) suppressWarnings(one_run())
  samplings <<- full
}))
cat(cpu_seconds(for (run in seq_len(runs)) one_run()) / runs, "\n")
