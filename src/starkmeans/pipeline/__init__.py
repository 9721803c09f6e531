"""What the Snakemake rules and the command share: settings, planning and job handling."""
