"""Running a tape of arithmetic over every node at once, which is how nonlinear models are advanced."""
