"""The fitted model of the variance: when it changed, how much, and what comes next."""
