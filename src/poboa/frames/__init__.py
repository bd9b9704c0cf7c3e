"""The tables that Python models hand to dbt: arrays as long tables, bundles of them, and findings."""
