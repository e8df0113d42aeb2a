"""A sweep: which clusters hold, by Lyapunov exponents, at each value of a parameter."""
