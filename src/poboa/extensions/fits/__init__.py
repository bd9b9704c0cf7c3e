"""The hypotheses: trends and relational models fitted to the accounts, and the rates that follow."""
