"""Defaults that the command line shows in its help, kept apart so that showing them loads nothing heavy."""

# How many states of a catalogue are searched for orbits unless the user says otherwise, coarse ones first.
USUAL_STATES = 40
# Nodes end a simulation in one cluster if they are this close, as a share of the state's size.
TOGETHER = 1e-6
# An overview leaves out a transform that needs a larger dense matrix than this, which would take minutes.
ANALYSIS_DENSE_LIMIT = 2000
