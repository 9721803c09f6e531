"""The thresholds for kataegis and strand asymmetry. The report imports this, so it is light."""

ONE_EVENT = 5
"""Substitutions this many bases apart, or fewer, are one event. A doublet needs the same clearance."""
FEWEST_EVENTS, MEAN_DISTANCE = 6, 1000
"""The usual definition of kataegis."""
FOLD = 10
"""How much denser than its background a cluster must be. A region that is only somewhat denser is no cluster."""
FALSE_CLUSTERS = 0.01
"""How many clusters a sample may be expected to have by chance."""
FALSE_DISCOVERY_RATE = 0.05
"""Under this q-value, the report names an asymmetry."""
