"""Where each state of the five-node network is stable in sigma, as computed apart from this project."""

RANGES = {"absolute": (-0.06, 0.02), "morris-lecar": (-0.03, 0.3), "integrate-and-fire": (0, 0.1)}
FINE, ROUGH = 1e-6, 1e-4

# For each model: the label, then each end with its tolerance. None is an end that was not computed.
INTERVALS = {
    "absolute": [
        ("L1", (0, FINE), (0.02, FINE)),
        ("L3", (-0.0477268872, FINE), (-0.0027919, ROUGH)),
        ("A1", (-0.0429755, ROUGH), (-0.0250354, ROUGH)),
        ("A4", (-0.043904, ROUGH), (-0.035056, ROUGH)),
        ("A3", (-0.053835, ROUGH), (-0.047265, ROUGH)),
    ],
    "morris-lecar": [
        ("L1", (0.1813531017, FINE), (0.3, FINE)),
        ("L1", (-0.0230304, ROUGH), (0, FINE)),
        ("A3", (0, FINE), (0.03257504, FINE)),
        ("L3", (0.07070707, FINE), (0.1152906, ROUGH)),
        ("L3", (0.0806523, ROUGH), (0.1047626, ROUGH)),
        ("A4", (0.1128745, ROUGH), (0.1228835, ROUGH)),
        ("A2", (0.1272456, ROUGH), (0.18216, ROUGH)),
        ("A5", (0, ROUGH), (0.05623277, FINE)),
    ],
    "integrate-and-fire": [
        ("L1", (0, FINE), (0.0333913905, FINE)),
        ("A4", (0.0436491, ROUGH), (0.0443334, ROUGH)),
        ("A3", (0.0637055, ROUGH), None),
        ("L3", (0.071881, ROUGH), None),
    ],
}


def missing(diagram, model):
    """The intervals of the table that no branch of a diagram has."""

    def matches(found, wanted):
        return all(end is None or abs(value - end[0]) <= end[1] for value, end in zip(found, wanted, strict=True))

    return [
        (label, *ends)
        for label, *ends in INTERVALS[model]
        if not any(b.label == label and matches(found, ends) for b in diagram.branches for found in b.stable_intervals)
    ]
