"""What is made from the figures: life tables, whole numbers, the report, exports and lineage."""
