"""The SAT solver, CaDiCaL, made interruptible."""
