"""What poboa adds to a projection: thin areas, `refined`, scenarios and controls."""
