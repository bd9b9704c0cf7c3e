"""Running the method's loop: from tables to hypotheses, through every scenario and level, and back to tables."""
