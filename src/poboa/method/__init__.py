"""IGE's documents, and nothing else."""
