"""What each tissue carries (docs/atlas.md), and the fit of known signatures under that.

The atlas
    atlas, fingerprints     its content, and how it recognises a catalogue by its numbers
    tissue_priors           the same for the signatures that are offered
    cooccurrence            which signatures go together: its estimate, and its use

Fitting
    scales                  what part of a genome each sample's counts are
    cohort                  the samples' priors and models, and the evidence for each tissue
    trial                   whether the data bear the atlas out
    fitting, use, notes     the whole fit, with or without an atlas, and what the user is told of it

Learning
    training, inflation     the estimates
    learning                the rounds that lead to a new section
"""
