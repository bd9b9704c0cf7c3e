"""The accounts: rows of any detail become complete, consistent stocks and flows for every area and year."""
