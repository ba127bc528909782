def minutes(fillings):
    """How long a jaffle needs in the iron."""
    return 3 + len(fillings)
