# The paper's table without the three cancer types that fit no cluster, as its authors propose (docs/follow-ups.md).
exclude: [Liver Cancer, Lung Cancer, Renal Cell Carcinoma]
outdir: results-without-liver-lung-kidney
