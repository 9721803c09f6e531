"""The model that `fit` and `extract` share: negative binomial regression with a spike-and-slab prior (docs/model.md).

Counts ≈ rates × signatures, where each sample carries only a few of the signatures. Arrays have a row for each sample,
or for each signature.

The parts
    samples             the counts
    signature_set       the signatures' names and weights, and which are held fixed
    likelihood          how counts scatter about their means
    prior               which signatures a sample is expected to carry, and how much of each; and the learning of that
    moments             the shrunk estimates that every learner of a prior uses
    hyperparameters     the numbers that are set, and not learnt
    relations           which samples share a tissue, and which a patient
    cohort_model        all of these together, with the samples' rates, and their refinement
    strata              a cohort with such a model for each tissue

The algorithms over them, whose inner loops are in kernel/
    selection           which signatures each sample carries; typical_sets checks the unusual ones by a short chain
    misspecification    how far the signatures are from being exact
    fitting             the fit of known signatures under priors that the cohort gives
    atlas/              what each tissue carries, and the fit under that

What is reported
    activities, posterior, verdicts, prevalence    the tables; posterior has the MCMC for the intervals
    grounds                                        what the mutations showed, and what the prior assumed
    result, method, wording                        the same under the user's names, and for the workflow
"""
