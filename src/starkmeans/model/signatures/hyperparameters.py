"""The numbers of the model and its search that are set, and not learnt. docs/model.md has them as a table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hyperparameters:
    """Each docstring gives the meaning, and ends with where the value comes from.

    "Derived" follows from a formula, and "Chosen" is a convention or a budget of time. "Tuned" was adjusted with some
    data in view: "jiang" is jiang-sbs and jiang-dbs, "PCAWG" is its genomes' substitutions, "drawn cohorts" are those
    that calibrate `fit`, "the tumours" are PCAWG's genomes, the other genomes and TCGA's exomes of docs/atlas.md, and
    "the extraction cohorts" are those that docs/extract.md names, PCAWG among them.
    """

    # The likelihood
    background_share: float = 1e-4
    """ε: the share of a sample's mutations that may fall in any channel, so that none is impossible. Chosen."""
    initial_dispersion: float = 20.0
    """The dispersion r at the start. Chosen; r is then learnt."""
    usual_dispersion: float = 50.0
    """r₀: the dispersion that few or small counts are shrunk towards. Tuned on jiang."""
    dispersion_shrinkage: float = 4
    """λ: the strength of that shrinkage. Tuned on jiang."""
    dispersion_bounds: tuple[float, float] = (0.5, 1000.0)
    """The least and the greatest r that can be learnt. Chosen."""
    max_pearson_term: float = 25
    """The cap on one count's squared Pearson residual, so that outliers do not set r. Chosen."""

    # The activity prior, and its two learners
    expected_signatures: float = 4
    """The number of signatures that the flat prior expects in a sample. Tuned on jiang."""
    max_signatures: int = 32
    """The most signatures that one sample can carry. Chosen."""
    slab_location: float = -2.0
    """m₀: the location of the slab before any learning, which is a share of about a seventh. Tuned on jiang."""
    slab_scale: float = 1.5
    """σ₀: the scale of the slab before any learning, which is a factor of about 4.5. Tuned on jiang."""
    slab_degrees_of_freedom: float = 8.0
    """ν: the slab's heavy tails, which keep a hypermutator from being held to its tissue's sizes. Tuned on jiang."""
    learning_rounds: int = 6
    """How often `fit` learns the prior and selects again. Tuned on jiang."""
    pseudo_samples: float = 2
    """κ: how many samples the cohort counts for in a tissue, and the flat prior in the cohort. Tuned on jiang."""
    leave_one_out_min_scale: float = 0.3
    """What the leave-one-out learner adds in quadrature to a scale. Tuned on jiang."""
    small_sample: float = 10
    """Without an atlas, a cohort in which most patients have fewer mutations starts from the fit to its sum. Tuned
    on PCAWG."""
    min_pooled_patients: int = 10
    """How many such patients it takes, so that none of them makes much of the sum. Chosen."""
    flat_start_mutations: float = 100
    """How many of that sum's mutations the flat prior counts for in the start. Chosen."""
    mutations_per_patient: float = 150
    """After that start, a sample with fewer counts in proportion, as its calls mostly repeat its prior. Tuned on
    PCAWG and drawn cohorts."""
    max_small_patients: float = 4
    """The most patients that such samples of one tissue count for together. Tuned on PCAWG and drawn cohorts."""
    initial_prevalence: float = 0.18
    """The prevalence of a signature that has just been proposed. Tuned on the extraction cohorts; then learnt."""
    max_prevalence: float = 0.9
    """The pooled learner's cap on a prevalence. Tuned on the extraction cohorts."""
    pseudo_carriers: float = 10
    """How many carriers the starting slab counts for in the pooled learner. Tuned on the extraction cohorts."""
    pooled_min_scale: float = 0.5
    """What the pooled learner adds in quadrature to a scale. Tuned on the extraction cohorts."""

    # Misspecification
    usual_concentration: float = 1500
    """α₀: the α of real genomes without an atlas, and so of a sample with no other to compare. Tuned on PCAWG."""
    concentration_bounds: tuple[float, float] = (1000, 15_000)
    """The least α that can be learnt, and the α from which the signatures are taken to be exact. Tuned on PCAWG and
    jiang."""
    hidden_misfit: float = 40
    """h: the whole misfit over what the residuals show of it, since the fit mends most. Tuned on PCAWG."""
    inexact_rounds: int = 2
    """The learning rounds if the signatures are not exact. More make a shared misfit surer. Tuned on the tumours."""
    log_odds_inflation: float = 4
    """γ: the most that positive log odds of absence are multiplied by, where no atlas gives it. Tuned on PCAWG."""

    # Fitting under an atlas
    atlas_concentration_bounds: tuple[float, float] = (2000, 3000)
    """The least and the greatest α under an atlas, whose shapes are nearer the truth. Tuned on the tumours."""
    atlas_dispersion_bounds: tuple[float, float] = (15.0, 60.0)
    """The least and the greatest r under an atlas. Tuned on the tumours."""
    atlas_pseudo_patients: float = 100
    """How many of a cohort's patients the atlas's prevalences count for. Chosen."""
    sure_inclusion: float = 0.9
    """The inclusion probability from which a signature makes those that go with it likelier. Tuned on the tumours."""
    searched_tissues: int = 6
    """How many of its likeliest tissues a sample with no tissue is searched under. Tuned on the tumours."""
    mixture_pseudo_patients: float = 5
    """How many patients the priors over the tissues and over the scales count for in a cohort. Chosen."""
    whole_genome_probability: float = 0.8
    """The prior probability that a sample's calls are all that its assay should give. Chosen."""
    genome_megabases: float = 2800
    """How much of a genome an atlas's mutations are taken to be called in. Chosen, as its known bases roughly."""
    exome_megabases: float = 28
    """How much of such a genome has as many mutations as an exome. Tuned on TCGA's and PCAWG's median burdens."""
    trial_samples: int = 48
    """The most samples on which the atlas is tried against the catalogue alone. Chosen."""
    lead_of_catalogue: tuple[float, float] = (1.0, 2.0)
    """The catalogue's shapes win that trial if their median lead, in nats, is over the first plus the second over the
    number of samples. Tuned on the tumours and jiang."""
    borne_out_concentration: float = 5000
    """What stands for α₀ once the catalogue's shapes have won. Tuned on jiang."""
    lead_of_flat_prior: tuple[float, float] = (-0.5, 6.5)
    """The same for the flat prior, whose evidence a quick search underrates. Tuned on the tumours and drawn cohorts."""
    flat_probability: float = 0.3
    """The flat prior's chance before the trial, where no tissue is given. Tuned on the tumours and drawn cohorts."""
    rare_prevalence: float = 0.02
    """A signature is unusual for a tissue in which its prevalence is under this. Chosen."""

    # Learning an atlas
    atlas_learning_rounds: int = 3
    """How often the shapes are adapted, the sets selected and the priors learnt. Tuned on the tumours."""
    learning_inflation: float = 2
    """The γ under which an atlas is learnt, which keeps its sets sparse. Tuned on the tumours."""
    prevalence_bounds: tuple[float, float] = (3e-4, 0.995)
    """The least and the greatest prevalence, so that nothing is forbidden or certain. Tuned on the tumours."""
    tissue_shrinkage: float = 4
    """How many patients the geometric mean of the tissues' prevalences counts for in each. Tuned on the tumours."""
    chance_cooccurrences: float = 2
    """How many of the patients who have both of two signatures are put down to chance. Chosen."""
    min_cooccurrence: float = 0.15
    """The least co-occurrence that an atlas keeps. Chosen."""
    shape_pseudo_mutations: float = 3000
    """How many tempered mutations the catalogue's shape counts for in all tissues together, and their shape in each
    one. Tuned on the tumours."""
    null_quantile: float = 0.995
    """The quantile of an absent signature's score at which its γ is measured. Tuned on the tumours."""
    inflation_bounds: tuple[float, float] = (1, 2.3)
    """The least and the greatest γ of a signature. Tuned on the tumours."""

    # Selection
    quick: tuple[float, int] = (0.5, 3)
    """In first fits and in `extract`: the estimated rise, in nats, up to which a move is evaluated, and the most moves
    that are tried from one set. Tuned on jiang."""
    thorough: tuple[float, int] = (3.0, 8)
    """The same two limits, in the learning rounds of `fit`. Tuned on jiang."""
    dense_start_penalties: tuple[float, ...] = (2.0, 0.5)
    """The sparsity penalty of each dense start. `extract` uses only the first. Tuned on jiang and PCAWG."""
    dense_start_steps: int = 150
    """The multiplicative updates of a dense start. Tuned on jiang and PCAWG."""
    mutations_per_detection: float = 40
    """A sample of n mutations has the detection limit δ = 1 + n / (this × r). Tuned on the extraction cohorts."""
    min_restarted: int = 500
    """Without an atlas, at least this many samples get the dense starts: those that fit worst. Chosen."""
    stuck_threshold: float = 1.5
    """The objective per channel from which a sample is restarted. Noise alone gives about 0.5. Chosen."""
    restarted_share: float = 0.02
    """The share of a cohort that gets them, if that is more. Chosen."""
    unusual_log_odds: float = 3
    """A sample gets a short chain if it has a signature whose log odds of absence are over this. Chosen."""
    short_chain: int = 48
    """The draws of that chain, of which the first quarter are left out. Chosen."""
    restart_margin: float = 50.0
    """The nats that a restart must gain for `extract` to keep it. Tuned on the extraction cohorts."""

    # Credible intervals, and goodness of fit
    total_draws: int = 200_000
    """The most posterior draws that a cohort's samples share. Chosen."""
    draws_bounds: tuple[int, int] = (200, 3200)
    """The fewest and the most draws for one sample. Chosen."""
    screening_margin: float = 2.5
    """The nats by which a proposal's estimate may miss, and the proposal still be evaluated. Tuned on drawn cohorts."""
    min_visits: int = 8
    """The draws with a signature, and without it, from which the chain's odds of presence are trusted. Chosen."""
    max_interval: float = 1.25
    """The most that an interval reaches, as a multiple of the sample's mutations. Chosen."""
    undetected_errors: float = 2
    """The standard errors that an absent signature's upper limit allows for. Derived, for about 95%."""
    undetected_mutations: float = 3
    """The mutations that are added to that limit. Derived: Poisson's 95% limit for a count of 0."""
    replicates: int = 24
    """The simulated counts that each sample is compared with. Chosen."""
    lack_of_fit_z: float = 4
    """The standard deviations by which a sample's deviance must exceed theirs. Tuned on drawn cohorts."""
    negligible_misfit: float = 0.002
    """A cosine this close to 1 is never a lack of fit, however certain the misfit. Chosen."""
    max_cosine_shortfall: float = 0.05
    """How far a well explained sample's cosine may be below what counting noise alone allows. Tuned on PCAWG and
    drawn cohorts."""
    shared_components: int = 3
    """The leading patterns of the residuals that are left out of the noise. Tuned on drawn cohorts."""
    min_samples_for_noise: int = 20
    """The samples, and the channels, that it takes to find those patterns. Chosen."""
    min_dispersion_of_few: float = 30.0
    """The least r that fewer samples are judged by. Real genomes scatter less about their fits. Tuned on PCAWG."""

    # The description length, and the birth-and-death search
    search_concentrations: tuple[float, float] = (1000, 3000)
    """The least and the greatest α₁, which is the α that the search allows for. Tuned on PCAWG and its cancer types."""
    few_genomes: float = 200
    """S₀: beyond so many genomes α₁ falls, as more samples make a shared misfit surer. Tuned on PCAWG."""
    ample_dispersion: float = 50
    """r₁: the r that leaves room for inexact signatures by itself. Tuned on the extraction cohorts."""
    exact_dispersion: float = 300
    """The r from which the search takes its signatures to be exact. Real genomes show 40 to 100. Tuned on the
    extraction cohorts."""
    spike_length: float = 15
    """The nats that one count must add to its sample's length, to be a spike. Tuned on the extraction cohorts."""
    signature_penalty: float = 40.0
    """c₁: the nats that each signature adds. Tuned on the extraction cohorts."""
    usual_channels: int = 96
    """C₀: beyond these channels α₁ and c₁ grow in proportion, as does the gain from a signature that copies one
    sample's noise. Tuned on the extraction cohorts."""
    penalty_per_sample: float = 0.02
    """c₂: the nats that each signature adds for each sample, since the gain from splitting a signature that varies
    between tumours grows with the cohort. Tuned on the extraction cohorts."""
    patience: int = 4
    """A run ends after this many rounds in a row without a clear gain. Tuned on the extraction cohorts."""
    min_gain: float = 10.0
    """The nats that a clear gain exceeds. Tuned on the extraction cohorts."""
    min_gain_per_sample: float = 0.1
    """The nats per sample that a clear gain exceeds too. Tuned on the extraction cohorts."""
    usual_births: int = 14
    """A round with more births must gain more in proportion, and uses up more of the patience. Tuned on PCAWG."""
    max_rounds: int = 200
    """The cap on a run's rounds. Chosen."""
    births_per_signature: float = 0.5
    """A round's births for each signature that the run has found, if that is more than 2 or 3. Tuned on PCAWG."""
    min_entry_score: float = 0.5
    """The score test's z from which a round offers a sample an older signature that it lacks. Tuned on PCAWG."""
    birth_penalties: tuple[float, float] = (0.5, 1.5)
    """The range from which a round draws its sparsity penalty. The merge takes the middle. Tuned on the extraction
    cohorts."""
    birth_steps: int = 70
    """The penalised multiplicative updates after the births. Tuned on the extraction cohorts."""
    refinement_steps: int = 15
    """The multiplicative updates between two selections. Tuned on the extraction cohorts."""
    peak_birth_probability: float = 0.25
    """How often a birth takes a signature's peaks, and not some samples' residuals. Tuned on the extraction cohorts."""
    carrier_birth_probability: float = 0.3
    """How often a birth from residuals favours one signature's carriers. Tuned on the extraction cohorts."""
    residual_cosine: float = 0.5
    """The cosine from which two samples' residuals go into one birth. Tuned on the extraction cohorts."""
    subtracted_fit: float = 0.8
    """The share of the fit that such a birth subtracts. The fit's signatures have stretched to cover what is
    missing, so the rest belongs to the new one. Tuned on the extraction cohorts."""
    death_ratios: tuple[float, float] = (1.3, 4.0)
    """A death is always tried if its estimated loss over its saving is under the first, and never if it is over the
    second. Tuned on the extraction cohorts."""
    max_failed_deaths: int = 2
    """Deaths between those two are tried until this many have failed. Tuned on the extraction cohorts."""
    rate_length: float = 2.0
    """The nats that a death's estimate allows for each rate that is not 0. Tuned on the extraction cohorts."""
    max_recipients: int = 5
    """The most signatures that share a removed one's mutations. Tuned on the extraction cohorts."""
    death_steps: int = 10
    """The multiplicative updates in each of the two refits after a death. Tuned on the extraction cohorts."""

    # Identifiability, the merge of the runs, and the weights' intervals
    transfer_sweeps: int = 5
    """The sweeps of transfers over the pairs of signatures. Tuned on the extraction cohorts."""
    refined_sweeps: int = 2
    """How many sweeps are followed by refinement, which lets the other signatures follow but slides back towards the
    end of the range. Tuned on the extraction cohorts."""
    min_overlaps: tuple[float, float] = (0.5, 0.2)
    """The share of a target's carriers that must carry a donor, and a peaked donor. Tuned on the extraction cohorts."""
    peaked_share: float = 0.1
    """A signature is peaked if its effective channels are under this share of all. Tuned on the extraction cohorts."""
    min_error_under_peak: float = 0.05
    """The least error of a target's weights beside a peaked donor, as a share of the mean weight. So tall a peak varies
    between tumours by more than the weight below it. Tuned on the extraction cohorts."""
    merge_rounds: int = 8
    """The most rounds in which the best run is offered the others' signatures. Tuned on the extraction cohorts."""
    doubtful_length_factor: float = 3
    """How many times its own length a signature must save in the merge, if under half of the runs hold it or another
    is like it. The best of many runs is the one whose chance finds gained most. Tuned on PCAWG."""
    averaging_cosine: float = 0.9
    """The cosine from which a run's signature is averaged into an ultimate one. Tuned on the extraction cohorts."""
    bootstrap_replicates: int = 16
    """The simulated cohorts behind the weights' intervals. Chosen."""
    bootstrap_steps: int = 30
    """The multiplicative updates that refit each simulated cohort. Tuned on the extraction cohorts."""


DEFAULTS = Hyperparameters()
