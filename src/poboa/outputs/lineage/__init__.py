"""Column lineage, from the compiled SQL that a result records in `stages.build_models`."""
