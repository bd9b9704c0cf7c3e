"""The method's fits of fertility, mortality and migration, run on every level, with our rules for thin areas."""
