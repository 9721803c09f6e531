"""The cluster model, on arrays and labelled frames. Nothing here knows of files or Snakemake."""
