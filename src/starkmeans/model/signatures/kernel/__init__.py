"""The compiled inner loops. Sums over channels are in single precision and in a fixed order; the rest is in double.

likelihood, prior    the model's formulas for one sample, which the other kernels call
laplace              the marginal posterior of one active set, which is the signatures that a sample carries
moves                cheap estimates of that for every set that is one addition, removal or swap away
selection            the most probable set, by stepwise search
mcmc                 a Markov chain over the sets, for credible intervals
presence             each signature's odds of presence, where they are too long for that chain to measure
refinement           signatures and rates together, by multiplicative updates
identifiability      pairs of signatures, moved to the middle of the range that the likelihood cannot tell apart
workspace, vectors   scratch space, as kernels allocate nothing, and arithmetic on rows

The objective of a set is its negative log posterior, in nats.
"""
