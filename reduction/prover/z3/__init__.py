"""The parts of the prover that need z3: the proof for every β and ε, and the search for costs."""
