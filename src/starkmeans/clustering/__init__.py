"""*K-means on arrays. Nothing here knows of files, genomics or Snakemake."""
