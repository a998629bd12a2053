"""Layout, painting and plots. This is handed results, and computes none."""
