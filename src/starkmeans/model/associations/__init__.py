"""Activities tested against covariates. docs/associations.md has the method.

contrast.py     one comparison, reduced to its patients and adjusted for the tissues
permutation.py  its effects, intervals and p-values
table.py        all comparisons, with their q-values
"""
