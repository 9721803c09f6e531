"""The method `extract`: a birth-and-death search for the signatures of least description length (docs/model.md).

candidate, under_atlas         a model with its description length, which is the objective
known, start                   the signatures that are held fixed, and the candidate that every run starts from
patients, spikes               related samples and outlying counts, of which no signature is to be made
births, deaths, search         how a candidate gains and loses signatures, and one run of that
identifiability                where the counts cannot tell how much of one signature belongs in another
runs, merge, in_process        when runs are enough, and the ultimate signatures that they give
intervals, flags               the weights' intervals, and reasons not to believe a signature
result, decomposition          the user's tables
method, wording, contender     what the workflow, the user and the baselines are told
"""
